{# The four built-in tests. Each selects what is wrong, under the column names that fail_calc may refer to. #}

{% macro get_where_subquery(relation) %}
  {% set condition = config.get('where') %}
  {{ return('(select * from %s where %s) dbt_subquery' % (relation, condition) if condition else relation) }}
{% endmacro %}

{% macro should_store_failures() %}
  {% set configured = config.get('store_failures') %}
  {{ return(flags.STORE_FAILURES if configured is none else configured) }}
{% endmacro %}

{% macro get_limit_subquery_sql(sql, limit) -%}
  {{ sql }}
  {{ 'limit %s' % limit if limit is not none }}
{%- endmacro %}

{% macro get_test_sql(main_sql, fail_calc, warn_if, error_if, limit) -%}
  select {{ fail_calc }} as failures
  {%- for name, condition in (('should_warn', warn_if), ('should_error', error_if)) %}, {{ fail_calc }} {{ condition }} as {{ name }}{% endfor %}
  from ({{ dbt.get_limit_subquery_sql(main_sql, limit) }}) as failing_rows
{%- endmacro %}

{% test not_null(model, column_name) -%}
  {{ adapter.dispatch('test_not_null', 'dbt')(model, column_name) }}
{%- endtest %}

{% macro default__test_not_null(model, column_name) -%}
select * from {{ model }} where {{ column_name }} is null
{%- endmacro %}

{% test unique(model, column_name) -%}
  {{ adapter.dispatch('test_unique', 'dbt')(model, column_name) }}
{%- endtest %}

{% macro default__test_unique(model, column_name) -%}
select unique_field, count(*) as n_records
from (select {{ column_name }} as unique_field from {{ model }}) as tested
where unique_field is not null
group by unique_field
having count(*) > 1
{%- endmacro %}

{% test accepted_values(model, column_name, values, quote=true) -%}
  {% if values is string or values is not iterable or not values -%}
    {{ exceptions.raise_compiler_error("accepted_values needs 'values', a list that is not empty.") if execute }}
  {%- endif -%}
  {{ adapter.dispatch('test_accepted_values', 'dbt')(model, column_name, values or [], quote) }}
{%- endtest %}

{# A value is not escaped: projects written for dbt already double their quotes. #}
{% macro default__test_accepted_values(model, column_name, values, quote=true) -%}
{% set mark = "'" if quote else '' -%}
select value_field, count(*) as n_records
from (select {{ column_name }} as value_field from {{ model }}) as tested
where value_field not in ({{ mark ~ values | join(mark ~ ', ' ~ mark) ~ mark }})
group by value_field
{%- endmacro %}

{% test relationships(model, column_name, to, field) -%}
  {% if execute and (to is undefined or field is undefined) -%}
    {{ exceptions.raise_compiler_error("relationships needs both 'to' and 'field'.") }}
  {%- endif -%}
  {{ adapter.dispatch('test_relationships', 'dbt')(model, column_name, to, field) }}
{%- endtest %}

{% macro default__test_relationships(model, column_name, to, field) -%}
select from_field
from (select {{ column_name }} as from_field from {{ model }}) as referring
where from_field is not null
  and not exists (
    select 1 from (select {{ field }} as to_field from {{ to }}) as referred
    where referred.to_field = referring.from_field
  )
{%- endmacro %}
