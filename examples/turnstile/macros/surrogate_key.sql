{# A hash of the columns that identify a row. The separator keeps ('a', 'bc') apart from ('ab', 'c'). #}
{% macro surrogate_key(columns) -%}
  {%- set parts = [] -%}
  {%- for column in columns -%}
    {%- do parts.extend([dbt.cast(column, dbt.type_string())] + ([] if loop.last else ["'|'"])) -%}
  {%- endfor -%}
  {{ dbt.hash(dbt.concat(parts)) }}
{%- endmacro %}
