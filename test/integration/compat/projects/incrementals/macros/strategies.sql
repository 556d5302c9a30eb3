{% macro get_incremental_only_new_sql(given) %}
  insert into {{ given.target_relation }} ({{ get_quoted_csv(given.dest_columns | map(attribute='name') | list) }})
  from {{ given.temp_relation }} anti join {{ given.target_relation }} using ({{ given.unique_key }})
{% endmacro %}

{% macro changing_columns() %}
  select id, part,
    {{ 'label,' if var('day') != 2 }}
    {{ 'amount * 2 as doubled,' if var('day') > 1 }}
    cast(amount as {{ 'double' if var('day') == 3 else 'integer' }}) as amount
  from {{ ref('feed') }}
{% endmacro %}
