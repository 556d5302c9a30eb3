{% macro unit() %}{{ adapter.dispatch('unit', 'kit')() }}{% endmacro %}

{% macro default__unit() %}'inch'{% endmacro %}

{# A package's version of a built-in materialization is not used unless the project asks for it. #}
{% materialization view, adapter='duckdb' %}{{ exceptions.raise_compiler_error('Not this one.') }}{% endmaterialization %}

{% materialization tally, default %}
  {% set table = this.incorporate(type='table') %}
  {% set old = load_cached_relation(this) %}
  {% set fresh = make_temp_relation(table) %}
  {{ run_hooks(pre_hooks, inside_transaction=false) }}
  {{ run_hooks(pre_hooks) }}
  {% if old %}
    {% do run_query(get_create_table_as_sql(true, fresh, sql)) %}
    {% set columns = process_schema_changes('append_new_columns', fresh, table) %}
    {% call statement('main') %}{{ get_delete_insert_merge_sql(table, fresh, config.require('unique_key'), columns, none) }}{% endcall %}
  {% else %}
    {% call statement('main') %}{{ create_table_as(false, table, compiled_code) }}{% endcall %}
  {% endif %}
  {{ run_hooks(post_hooks) }}
  {% do persist_docs(table, model) %}
  {% do adapter.commit() %}
  {{ run_hooks(post_hooks, inside_transaction=false) }}
  {{ return({'relations': [table]}) }}
{% endmaterialization %}
