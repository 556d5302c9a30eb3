{# Asking the warehouse from a template. While a project is parsed these ask nothing, and give nothing. #}

{% macro run_query(sql) %}
  {{ return(adapter.execute(sql, fetch=true) | last if execute) }}
{% endmacro %}

{% macro statement(name=none, fetch_result=false, auto_begin=true, language='sql') -%}
  {% if execute -%}
    {% set response, rows = adapter.execute(caller(), auto_begin, fetch_result) -%}
    {{ store_result(name, response, rows) if name }}
  {%- endif %}
{%- endmacro %}

{% macro load_relation(relation) %}
  {{ return(adapter.get_relation(relation.database, relation.schema, relation.identifier)) }}
{% endmacro %}

{% macro load_cached_relation(relation) %}
  {{ return(dbt.load_relation(relation)) }}
{% endmacro %}

{% macro should_full_refresh() %}
  {% set configured = config.get('full_refresh') %}
  {{ return(flags.FULL_REFRESH if configured is none else configured) }}
{% endmacro %}

{% macro is_incremental() %}
  {% set adds_rows = execute and config.get('materialized') == 'incremental' and not dbt.should_full_refresh() %}
  {{ return(adds_rows and (dbt.load_relation(this) or this).is_table) }}
{% endmacro %}

{% macro get_columns_in_query(select_sql) %}
  {% set empty = dbt.run_query('select * from (\n' ~ select_sql ~ '\n) as query where false') %}
  {{ return(empty.column_names | list if execute else []) }}
{% endmacro %}

{% macro get_columns_in_relation(relation) %}
  {{ return(adapter.get_columns_in_relation(relation)) }}
{% endmacro %}
