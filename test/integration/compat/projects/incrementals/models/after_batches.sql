{{ config(materialized='table') }}
select batch, count(*) as n from {{ ref('batches') }} group by all
