{% macro cents(amount) %}({{ amount }} * {{ hundred() }})::{{ dbt.type_int() }}{% endmacro %}

{# Called only through another macro. #}
{%- macro hundred() -%} 100 {%- endmacro -%}

{% macro later() %}true{% endmacro %}
{% materialization nothing, default %}{{ return({'relations': []}) }}{% endmaterialization %}
