{{ config(materialized='table_function', parameters=['most']) }}
select * from {{ ref('archived') }} where price < most
