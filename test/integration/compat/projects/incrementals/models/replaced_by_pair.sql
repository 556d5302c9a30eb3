{{ config(unique_key=['id', 'part'], incremental_predicates=['amount > 10']) }}
select * from {{ ref('feed') }}
