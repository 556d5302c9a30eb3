-- depends_on: {{ ref("stock_list") }}
select {{ kit.unit() }} as unit, * from {{ source('supplier', 'stock') }}
