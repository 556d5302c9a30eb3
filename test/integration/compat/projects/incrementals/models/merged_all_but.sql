{{ config(incremental_strategy='merge', unique_key=['id', 'part'], merge_exclude_columns=['Label']) }}
select * from {{ ref('feed') }}
