{# dbt-duckdb's own materializations, for one that hands its work on. #}

{% macro materialization_view_duckdb() %}{{ return(_materialize('view')) }}{% endmacro %}

{% macro materialization_table_duckdb() %}{{ return(_materialize('table')) }}{% endmacro %}

{% macro materialization_incremental_duckdb() %}{{ return(_materialize('incremental')) }}{% endmacro %}

{% macro materialization_external_duckdb() %}{{ return(_materialize('external')) }}{% endmacro %}

{% macro materialization_table_function_duckdb() %}{{ return(_materialize('table_function')) }}{% endmacro %}

{# For on-run-start with a database in memory: views over the files that earlier runs wrote for the selected nodes' parents. #}
{% macro register_upstream_external_models() %}
  {% set parents = [] %}
  {% for id in selected_resources if id in graph.nodes %}
    {% do parents.extend(graph.nodes[id].depends_on.get('nodes', [])) %}
  {% endfor %}
  {% for id in parents | unique if id in graph.nodes and id not in selected_resources %}
    {% set node = graph.nodes[id] %}
    {% if node.config.materialized == 'external' %}
      {% set relation = api.Relation.create(node.database, node.schema, node.alias) %}
      {% do adapter.create_schema(relation) %}
      {% do dbt.run_query(_statements.create('view', relation, _statements.read_export(relation, node.config))) %}
    {% endif %}
  {% endfor %}
{% endmacro %}
