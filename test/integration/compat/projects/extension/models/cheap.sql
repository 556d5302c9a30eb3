{{ config(materialized='table') }}
select * from {{ ref('cheaper_than') }}(3)
