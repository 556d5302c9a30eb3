{{ config(
  incremental_strategy='microbatch', event_time='seen_at', begin='2024-01-01', batch_size='day',
  post_hook='update {{ this }} set hooked = hooked + 1'
) }}
{% set id = model.batch.id if model.batch else '' %}
select *, '{{ id }}' as batch, '{{ model.batch.event_time_end if model.batch }}' as until, 0 as hooked
from {{ ref('feed') }}
where {{ "error('broken')" if id == var('broken', none) else 'true' }}
