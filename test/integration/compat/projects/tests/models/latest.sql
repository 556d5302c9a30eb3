{{ config(materialized='incremental') }}
select id from {{ ref('raw_orders') }} {% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}
