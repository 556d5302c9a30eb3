{% test unused(model) %} select 1 {% endtest %}
{{ config(materialized='incremental', on_schema_change='append', schema=2024) }}
select id, '2024-01-0{{ var("day", 1) }}' as changed from {{ ref('quoted') }}
