{{ config(materialized='table', event_time='seen_at') }}
select * exclude (day) from {{ ref('deliveries') }} where day = {{ var('day') }}
