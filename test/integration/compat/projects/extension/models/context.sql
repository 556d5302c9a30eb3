{{ config(materialized='table', meta={'kind': 'probe'}) }}
{% set prices = ref('archived') %}
{% set found = [] %}
{% if execute %}
  {% set table = run_query('select * from ' ~ prices ~ ' order by 1') %}
  {% set columns = adapter.get_columns_in_relation(prices) %}
  {% set missing = adapter.get_missing_columns(prices, ref('logged')) %}
  {% do found.extend([
    table.columns.price.values() | sum, table.rows[0].item, table.column_names,
    columns | map(attribute='data_type') | list, missing | map(attribute='name') | list,
    adapter.get_column_schema_from_query('select 1.5 as a') | map(attribute='dtype') | list,
    adapter.get_columns_in_relation(source('lake', 'prices')) | length,
    adapter.check_schema_exists('cold', 'old'), adapter.get_relation('cold', 'old', 'absent'),
    list_relations_without_caching(prices) | map(attribute=1) | list,
    load_relation(prices).is_table, prices.include(database=false), prices.information_schema('tables'),
    prices.quote(schema=false).render(), make_intermediate_relation(prices), api.Column.translate_type('string'),
    graph.nodes['model.kit.kit_model'].schema, graph.sources.keys() | sort,
    config.meta_get('kind'), config.get('absent', 1), config.get('unique_key', 1), context['kit'].get('unit')() | trim,
    invocation_args_dict.vars, get_powers_of_two(9), get_powers_of_two(8), partition_range('20240131,20240201'),
    modules.re.sub('(a)', '<\\1>', 'banana'), modules.datetime.date(2024, 2, 28) + modules.datetime.timedelta(2),
  ]) %}
{% endif %}
-- depends_on: {{ ref('logged') }}
{% for value in found %}
  select {{ loop.index }} as position, '{{ dbt.escape_single_quotes(value | string) }}' as value {{ 'union all' if not loop.last }}
{% endfor %}
