{% macro duckdb__safe_cast(field, type) -%}
  try_cast({{ field }} as {{ type }})
{%- endmacro %}

{% macro duckdb__split_part(string_text, delimiter_text, part_number) -%}
  list_extract(string_split({{ string_text }}, {{ delimiter_text }}), {{ part_number }})
{%- endmacro %}

{% macro duckdb__dateadd(datepart, interval, from_date_or_timestamp) -%}
  ({{ from_date_or_timestamp }} + interval (cast({{ interval }} as bigint)) {{ datepart }})
{%- endmacro %}

{# dbt counts the Sundays passed. DuckDB's weeks start on Monday, so both days are moved on by one. #}
{% macro duckdb__datediff(first_date, second_date, datepart) -%}
  {% set week = datepart == 'week' -%}
  date_diff('{{ datepart }}'
  {%- for moment in (first_date, second_date) %}, {{ "date_trunc('week', " if week }}cast({{ moment }} as timestamp)
    {{- ' + interval 1 day)' if week }}
  {%- endfor %})
{%- endmacro %}

{% macro duckdb__any_value(expression) -%}
  first({{ expression }})
{%- endmacro %}

{% macro duckdb__listagg(measure, delimiter_text="','", order_by_clause=none, limit_num=none) -%}
  {% set ordered = measure ~ ' ' ~ (order_by_clause or '') -%}
  {% if limit_num -%}
    array_to_string(list_slice(list({{ ordered }}), 1, {{ limit_num }}), {{ delimiter_text }})
  {%- else -%}
    string_agg({{ measure }}, {{ delimiter_text }} {{ order_by_clause or '' }})
  {%- endif %}
{%- endmacro %}

{% macro duckdb__array_construct(inputs, data_type) -%}
  {{ '[%s]' % inputs | join(', ') if inputs else 'cast([] as %s[])' % data_type }}
{%- endmacro %}

{% macro duckdb__generate_series(upper_bound) -%}
  select unnest(range(1, {{ upper_bound }} + 1)) as generated_number
{%- endmacro %}

{% macro duckdb__type_float() -%}
  {{ 'double' if adapter.behavior.duckdb_float_as_double else 'float' }}
{%- endmacro %}
