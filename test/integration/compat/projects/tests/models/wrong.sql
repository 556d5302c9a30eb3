select id + 1 as id from {{ ref('raw_customers') }}
