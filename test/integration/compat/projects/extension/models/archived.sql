{{ config(materialized='table', database='cold', schema='old') }}
select * from {{ source('lake', 'prices') }}
