{{ config(materialized='external', location='exported.csv', options={'delimiter': '|'}) }}
select * from {{ ref('archived') }}
