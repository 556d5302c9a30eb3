{{ config(materialized='table') }}
select name, sum(amount) * {{ var('rate') }} as total, '{{ env_var("REGION") }}' as region, {{ label() }} as label,
  min(loaded_at)::date as since, list(o.id order by o.id) as ids
from {{ ref('raw_orders') }} as o left join {{ ref('named') }} as c on c.id = o.customer
group by all
