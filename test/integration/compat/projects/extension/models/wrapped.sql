{{ config(materialized='incremental', meta={'suffix': 'log'}) }}
select {{ is_incremental() }} as adding
