{% macro default__unit() %}'metre'{% endmacro %}

{% macro generate_schema_name(custom, node) %}{{ custom or target.schema }}{% endmacro %}

{% macro generate_alias_name(custom, node) %}{{ custom or node.name ~ ('_' ~ node.config.meta.suffix if node.config.meta.suffix else '') }}{% endmacro %}

{% materialization incremental, adapter='duckdb' %}
  {% set built = dbt.materialization_incremental_duckdb() %}
  {% do run_query("insert into journal values ('wrapped " ~ this.name ~ "')") %}
  {{ return(built) }}
{% endmaterialization %}

{% materialization table, default %}
  {% do run_query("insert into journal values ('the default table " ~ this.name ~ "')") %}
  {{ return(dbt.materialization_table_duckdb()) }}
{% endmaterialization %}

{% materialization test, default %}
  {% do run_query("insert into journal values ('tested " ~ model.name ~ "')") %}
  {{ return(dbt.materialization_test_default()) }}
{% endmaterialization %}

{% macro duckdb__create_view_as(relation, sql) %}
  create view {{ relation }} as select *, 'own' as made_by from ({{ sql }});
{% endmacro %}
