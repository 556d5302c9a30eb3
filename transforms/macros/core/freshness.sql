{# When a source was last loaded, and the time now. #}

{% macro collect_freshness(source, loaded_at_field, filter) %}
  {% set newest = 'select max(%s) from %s where %s' % (loaded_at_field, source, filter or 'true') %}
  {{ return(dbt.default__collect_freshness_custom_sql(source, newest)) }}
{% endmacro %}

{% macro collect_freshness_custom_sql(source, loaded_at_query) %}
  {% call statement('collect_freshness', fetch_result=true, auto_begin=false) -%}
    select (
      {{ loaded_at_query }}
    ) as max_loaded_at, {{ dbt.current_timestamp() }} as snapshotted_at
  {%- endcall %}
  {{ return(load_result('collect_freshness')) }}
{% endmacro %}
