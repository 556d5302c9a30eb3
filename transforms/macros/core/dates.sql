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
  {% set periods = dbt.get_intervals_between(start_date, end_date, datepart) -%}
  select {{ dbt.dateadd(datepart, 'generated_number - 1', start_date) }} as date_{{ datepart }}
  from ({{ dbt.generate_series(periods) }}) as periods
{%- endmacro %}

{% macro get_intervals_between(start_date, end_date, datepart) %}
  {{ return(dbt.run_query('select ' ~ dbt.datediff(start_date, end_date, datepart))[0][0] if execute else 1) }}
{% endmacro %}

{% macro current_timestamp_backcompat() -%}
  {{ dbt.cast('current_timestamp', dbt.type_timestamp()) }}
{%- endmacro %}

{% macro current_timestamp_in_utc_backcompat() -%}
  {{ dbt.cast("current_timestamp at time zone 'utc'", dbt.type_timestamp()) }}
{%- endmacro %}

{# These four work in the template, and write no SQL. #}

{% macro py_current_timestring() %}{{ modules.datetime.datetime.now().strftime('%Y%m%d%H%M%S%f') }}{% endmacro %}

{% macro convert_datetime(date_str, date_fmt) %}
  {{ return(modules.datetime.datetime.strptime(date_str | string, date_fmt)) }}
{% endmacro %}

{% macro dates_in_range(start_date_str, end_date_str=none, in_fmt='%Y%m%d', out_fmt='%Y%m%d') %}
  {% set first = dbt.convert_datetime(start_date_str, in_fmt) %}
  {% set span = (dbt.convert_datetime(end_date_str or start_date_str, in_fmt) - first).days %}
  {% do exceptions.raise_compiler_error('The range ends, on %s, before it starts.' % end_date_str) if span < 0 %}
  {% set days = [] %}
  {% for offset in range(span + 1) %}
    {% set day = first + modules.datetime.timedelta(offset) %}
    {% do days.append(day.strftime(out_fmt) if out_fmt else day) %}
  {% endfor %}
  {{ return(days) }}
{% endmacro %}

{% macro partition_range(raw_partition_date, date_fmt='%Y%m%d') %}
  {% set ends = (raw_partition_date | string).split(',') %}
  {% do exceptions.raise_compiler_error("'%s' is neither one date nor two." % raw_partition_date) if ends | length > 2 %}
  {{ return(dbt.dates_in_range(ends | first, ends | last, date_fmt)) }}
{% endmacro %}
