{{ config(incremental_strategy='merge', unique_key=['id', 'part'], incremental_predicates=['DBT_INTERNAL_DEST.amount <> 30']) }}
select * from {{ ref('feed') }}
