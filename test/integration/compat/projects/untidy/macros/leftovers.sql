{% macro never_called() %}{{ 1 | no_such_filter }}{% endmacro %}

{% materialization constant, default %}
  {% call statement('main') %}create or replace table {{ this }} as select {{ config.meta_get('value') }} as n{% endcall %}
  {% do adapter.commit() %}
  {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}
