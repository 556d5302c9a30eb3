{{ config(materialized='incremental', unique_key=['id'], alias='the_' ~ 'report', enabled=target.name != 'x', pre_hook="select {{ hundred() }}") }}
-- {{ invocation_id }} {{ run_started_at }}
select * from {{ ref('orders') }} {% if is_incremental() %} where {{ later() }} {% endif %}
