{{ config(incremental_strategy='merge', unique_key=['id', 'part'], merge_clauses={
  'when_matched': [
    {'action': 'update', 'mode': 'explicit', 'condition': 'DBT_INTERNAL_SOURCE.id = 1', 'update': {'include': ['label']} },
    {'action': 'delete'},
  ],
  'when_not_matched': [{'action': 'insert', 'mode': 'by_name'}],
}) }}
select * from {{ ref('feed') }}
