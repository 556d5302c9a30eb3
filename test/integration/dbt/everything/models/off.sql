{{ config(enabled=false) }} select * from {{ ref('prices', v=1) }}, {{ source('raw', 'sales') }}
