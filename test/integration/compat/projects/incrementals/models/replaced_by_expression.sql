{{ config(unique_key="id || coalesce(part, '')", incremental_strategy='delete+insert') }}
select * from {{ ref('feed') }}
