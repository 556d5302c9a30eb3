{{ config(
  incremental_strategy='merge', unique_key=['id', 'part'],
  merge_update_condition='DBT_INTERNAL_SOURCE.amount < 30', merge_insert_condition='DBT_INTERNAL_SOURCE.id <> 4',
  merge_update_set_expressions={'amount': 'DBT_INTERNAL_DEST.amount + DBT_INTERNAL_SOURCE.amount'}
) }}
select * from {{ ref('feed') }}
