{{ config(incremental_strategy='merge', unique_key=['id', 'part']) }}
select * {{ 'exclude (label)' if var('day') == 2 }} from {{ ref('feed') }}
