{# Hooks that run outside the transaction in which their node is built. #}

{% macro before_begin(sql) -%}
  {{ tojson(dict(sql=sql, transaction=false)) }}
{%- endmacro %}

{% macro after_commit(sql) -%}
  {{ dbt.before_begin(sql) }}
{%- endmacro %}
