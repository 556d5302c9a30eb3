{{ config(materialized='ephemeral') }} select * from {{ ref('prices', v=1) }}
