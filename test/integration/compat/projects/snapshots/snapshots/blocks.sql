{% snapshot by_time %}
  {{ config(strategy='timestamp', updated_at='changed_at', target_schema='kept') }}
  select * from {{ ref('accounts') }}
{% endsnapshot %}

{% snapshot by_expression %}
  {{ config(unique_key="id || '-' || region", strategy='check', check_cols=['plan'], invalidate_hard_deletes=true) }}
  with listed as (select * from {{ ref('accounts') }})
  select * from listed
{% endsnapshot %}

{% snapshot by_own_strategy %}
  {{ config(strategy='growing', check_cols=['seats'], post_hook='delete from {{ this }} where id = 4') }}
  select * from {{ ref('accounts') }}
{% endsnapshot %}
