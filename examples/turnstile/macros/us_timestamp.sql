{# MM/DD/YYYY and HH:MM:SS as a timestamp. No function parses that form on every warehouse. #}
{% macro us_timestamp(date_text, time_text) -%}
  {%- set month = dbt.split_part(date_text, "'/'", 1) -%}
  {%- set day = dbt.split_part(date_text, "'/'", 2) -%}
  {%- set year = dbt.split_part(date_text, "'/'", 3) -%}
  {{ dbt.cast(dbt.concat([year, "'-'", month, "'-'", day, "' '", time_text]), dbt.type_timestamp()) }}
{%- endmacro %}
