{{ config(materialized='external') }}
select * from {{ ref('archived') }} where false
