select * from {{ ref('orders') }}, {{ ref('stg_sales') }} where false
