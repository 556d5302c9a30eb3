{{ config(incremental_strategy='merge', unique_key=['id', 'part'], merge_update_columns=['amount']) }}
select * from {{ ref('feed') }}
