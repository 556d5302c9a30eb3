{{ config(incremental_strategy='microbatch', event_time='seen_at', begin='2023-11-15', batch_size='month', lookback=0, full_refresh=false) }}
select *, '{{ model.batch.id if model.batch }}' as batch from {{ ref('feed') }}
