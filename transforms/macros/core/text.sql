{# dbt's cross-database macros for text. Their arguments are SQL. #}

{% macro concat(fields) -%}
  {{ adapter.dispatch('concat', 'dbt')(fields) }}
{%- endmacro %}

{% macro default__concat(fields) -%}
  {{ fields | join(' || ') }}
{%- endmacro %}

{% macro hash(field) -%}
  {{ adapter.dispatch('hash', 'dbt')(field) }}
{%- endmacro %}

{% macro default__hash(field) -%}
  md5({{ dbt.cast(field, dbt.type_string()) }})
{%- endmacro %}

{% macro length(expression) -%}
  {{ adapter.dispatch('length', 'dbt')(expression) }}
{%- endmacro %}

{% macro default__length(expression) -%}
  length({{ expression }})
{%- endmacro %}

{% macro position(substring_text, string_text) -%}
  {{ adapter.dispatch('position', 'dbt')(substring_text, string_text) }}
{%- endmacro %}

{% macro default__position(substring_text, string_text) -%}
  position({{ substring_text }} in {{ string_text }})
{%- endmacro %}

{% macro replace(field, old_chars, new_chars) -%}
  {{ adapter.dispatch('replace', 'dbt')(field, old_chars, new_chars) }}
{%- endmacro %}

{% macro default__replace(field, old_chars, new_chars) -%}
  replace({{ field }}, {{ old_chars }}, {{ new_chars }})
{%- endmacro %}

{% macro right(string_text, length_expression) -%}
  {{ adapter.dispatch('right', 'dbt')(string_text, length_expression) }}
{%- endmacro %}

{% macro default__right(string_text, length_expression) -%}
  right({{ string_text }}, {{ length_expression }})
{%- endmacro %}

{% macro split_part(string_text, delimiter_text, part_number) -%}
  {{ adapter.dispatch('split_part', 'dbt')(string_text, delimiter_text, part_number) }}
{%- endmacro %}

{% macro string_literal(value) -%}
  {{ adapter.dispatch('string_literal', 'dbt')(value) }}
{%- endmacro %}

{% macro default__string_literal(value) -%}
  '{{ value }}'
{%- endmacro %}

{% macro escape_single_quotes(expression) -%}
  {{ adapter.dispatch('escape_single_quotes', 'dbt')(expression) }}
{%- endmacro %}

{% macro default__escape_single_quotes(expression) -%}
  {{ expression | replace("'", "''") }}
{%- endmacro %}
