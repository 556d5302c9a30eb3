{# dbt's cross-database macros for aggregates, arrays and sets of rows. #}

{% macro any_value(expression) -%}
  {{ adapter.dispatch('any_value', 'dbt')(expression) }}
{%- endmacro %}

{% macro default__any_value(expression) -%}
  any_value({{ expression }})
{%- endmacro %}

{% macro bool_or(expression) -%}
  {{ adapter.dispatch('bool_or', 'dbt')(expression) }}
{%- endmacro %}

{% macro default__bool_or(expression) -%}
  bool_or({{ expression }})
{%- endmacro %}

{% macro listagg(measure, delimiter_text="','", order_by_clause=none, limit_num=none) -%}
  {{ adapter.dispatch('listagg', 'dbt')(measure, delimiter_text, order_by_clause, limit_num) }}
{%- endmacro %}

{% macro array_construct(inputs=[], data_type='integer') -%}
  {{ adapter.dispatch('array_construct', 'dbt')(inputs, data_type) }}
{%- endmacro %}

{% macro array_append(array, new_element) -%}
  {{ adapter.dispatch('array_append', 'dbt')(array, new_element) }}
{%- endmacro %}

{% macro default__array_append(array, new_element) -%}
  array_append({{ array }}, {{ new_element }})
{%- endmacro %}

{% macro array_concat(array_1, array_2) -%}
  {{ adapter.dispatch('array_concat', 'dbt')(array_1, array_2) }}
{%- endmacro %}

{% macro default__array_concat(array_1, array_2) -%}
  array_cat({{ array_1 }}, {{ array_2 }})
{%- endmacro %}

{% macro except() -%}
  {{ adapter.dispatch('except', 'dbt')() }}
{%- endmacro %}

{% macro default__except() -%}
  except
{%- endmacro %}

{% macro intersect() -%}
  {{ adapter.dispatch('intersect', 'dbt')() }}
{%- endmacro %}

{% macro default__intersect() -%}
  intersect
{%- endmacro %}

{% macro generate_series(upper_bound) -%}
  {{ adapter.dispatch('generate_series', 'dbt')(upper_bound) }}
{%- endmacro %}

{# The least power, from 1, to which 2 reaches the bound. #}
{% macro get_powers_of_two(upper_bound) %}
  {% do exceptions.raise_compiler_error('The upper bound must be above 0.') if upper_bound <= 0 %}
  {{ return('{:b}'.format(upper_bound | int - 1) | length) }}
{% endmacro %}
