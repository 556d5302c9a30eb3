{{ config(materialized='TABLE') }} select 1
