{# dbt's cross-database macros for dates. Those with no default differ on every warehouse. #}

{% macro current_timestamp() -%}
  {{ adapter.dispatch('current_timestamp', 'dbt')() }}
{%- endmacro %}

{% macro default__current_timestamp() -%}
  current_timestamp
{%- endmacro %}

{% macro date(year, month, day) -%}
  {{ adapter.dispatch('date', 'dbt')(year, month, day) }}
{%- endmacro %}

{% macro default__date(year, month, day) -%}
  date '{{ '%04d-%02d-%02d' % (year, month, day) }}'
{%- endmacro %}

{% macro date_trunc(datepart, date) -%}
  {{ adapter.dispatch('date_trunc', 'dbt')(datepart, date) }}
{%- endmacro %}

{% macro default__date_trunc(datepart, date) -%}
  date_trunc('{{ datepart }}', {{ date }})
{%- endmacro %}

{% macro dateadd(datepart, interval, from_date_or_timestamp) -%}
  {{ adapter.dispatch('dateadd', 'dbt')(datepart, interval, from_date_or_timestamp) }}
{%- endmacro %}

{% macro datediff(first_date, second_date, datepart) -%}
  {{ adapter.dispatch('datediff', 'dbt')(first_date, second_date, datepart) }}
{%- endmacro %}

{% macro last_day(date, datepart) -%}
  {{ adapter.dispatch('last_day', 'dbt')(date, datepart) }}
{%- endmacro %}

{% macro default__last_day(date, datepart) -%}
  {% set next_period = dbt.dateadd(datepart, 1, dbt.date_trunc(datepart, date)) -%}
  {{ dbt.cast(dbt.dateadd('day', -1, next_period), 'date') }}
{%- endmacro %}

{% macro date_spine(datepart, start_date, end_date) -%}
  {{ adapter.dispatch('date_spine', 'dbt')(datepart, start_date, end_date) }}
{%- endmacro %}

{# One row for each period from the start up to, and not including, the end. #}
{% macro default__date_spine(datepart, start_date, end_date) -%}
  {% set periods = dbt.run_query('select ' ~ dbt.datediff(start_date, end_date, datepart))[0][0] if execute else 1 -%}
  select {{ dbt.dateadd(datepart, 'generated_number - 1', start_date) }} as date_{{ datepart }}
  from ({{ dbt.generate_series(periods) }}) as periods
{%- endmacro %}
