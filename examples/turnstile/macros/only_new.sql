{# On an incremental run, keeps the rows whose key the table lacks, so that files may arrive in any order. #}
{% macro only_new(alias, key) -%}
  {%- if is_incremental() -%}
    where not exists (select 1 from {{ this }} as present where present.{{ key }} = {{ alias }}.{{ key }})
  {%- endif -%}
{%- endmacro %}
