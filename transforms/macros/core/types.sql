{# dbt's cross-database macros for types and casts. #}

{% macro type_string() -%}
  {{ adapter.dispatch('type_string', 'dbt')() }}
{%- endmacro %}

{% macro default__type_string() -%}
  {{ api.Column.translate_type('string') }}
{%- endmacro %}

{% macro type_int() -%}
  {{ adapter.dispatch('type_int', 'dbt')() }}
{%- endmacro %}

{% macro default__type_int() -%}
  integer
{%- endmacro %}

{% macro type_bigint() -%}
  {{ adapter.dispatch('type_bigint', 'dbt')() }}
{%- endmacro %}

{% macro default__type_bigint() -%}
  bigint
{%- endmacro %}

{% macro type_float() -%}
  {{ adapter.dispatch('type_float', 'dbt')() }}
{%- endmacro %}

{% macro default__type_float() -%}
  float
{%- endmacro %}

{% macro type_numeric() -%}
  {{ adapter.dispatch('type_numeric', 'dbt')() }}
{%- endmacro %}

{% macro default__type_numeric() -%}
  numeric(28,6)
{%- endmacro %}

{% macro type_boolean() -%}
  {{ adapter.dispatch('type_boolean', 'dbt')() }}
{%- endmacro %}

{% macro default__type_boolean() -%}
  boolean
{%- endmacro %}

{% macro type_timestamp() -%}
  {{ adapter.dispatch('type_timestamp', 'dbt')() }}
{%- endmacro %}

{% macro default__type_timestamp() -%}
  timestamp
{%- endmacro %}

{% macro cast(field, type) -%}
  {{ adapter.dispatch('cast', 'dbt')(field, type) }}
{%- endmacro %}

{% macro default__cast(field, type) -%}
  cast({{ field }} as {{ type }})
{%- endmacro %}

{% macro safe_cast(field, type) -%}
  {{ adapter.dispatch('safe_cast', 'dbt')(field, type) }}
{%- endmacro %}

{% macro default__safe_cast(field, type) -%}
  {{ dbt.cast(field, type) }}
{%- endmacro %}

{% macro cast_bool_to_text(field) -%}
  {{ adapter.dispatch('cast_bool_to_text', 'dbt')(field) }}
{%- endmacro %}

{% macro default__cast_bool_to_text(field) -%}
  {{ dbt.cast(field, dbt.type_string()) }}
{%- endmacro %}

{% macro equals(expr1, expr2) -%}
  {{ adapter.dispatch('equals', 'dbt')(expr1, expr2) }}
{%- endmacro %}

{% macro default__equals(expr1, expr2) -%}
  (({{ expr1 }}) {{ 'is not distinct from' if adapter.behavior.enable_truthy_nulls_equals_macro else '=' }} ({{ expr2 }}))
{%- endmacro %}
