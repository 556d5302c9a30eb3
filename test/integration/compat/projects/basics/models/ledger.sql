{{ config(materialized='incremental', unique_key='id') }}
select *, {{ var('day', 1) }} as day, now() as loaded_at from {{ ref('payments') }}
