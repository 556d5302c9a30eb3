{{ config(materialized='table', tags=['nightly'], own=var('region'), grants={}) }}
select s.id::int as id, {{ cents('s.id') }} as amount, s."at"::timestamp as "at"
from {{ ref('stg_sales') }} s, {{ ref('shop', 'stg_people') }} p, {{ ref('stg_people') }} q
