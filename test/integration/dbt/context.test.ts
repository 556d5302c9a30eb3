import { expect, test } from 'vitest';
import { PROJECT_YML } from '../../dbt-project.js';
import { twins } from './twins.js';

/** A model with one row for each template, holding what it printed. */
function printing(templates: string[], head = '') {
  const rows = templates.map(
    (template, index) =>
      `{% set printed %}${template}{% endset %}select ${index} as n, '{{ printed | trim | replace("'", "''") }}' as printed`,
  );
  return `{{ config(materialized='table') }}${head}\n${rows.join('\nunion all ')}`;
}

/** A model with one row for each SQL expression, holding its value. */
function evaluating(expressions: string[]) {
  const rows = expressions.map((expression, index) => `select ${index} as n, cast((${expression}) as text) as value`);
  return `{{ config(materialized='table') }}\n${rows.join('\nunion all ')}`;
}

const PEOPLE = `select * from (values (1, 'Ann', 1.50, date '2024-01-31', true), (2, null, 20.25, date '2024-02-29', false))
  as t(id, name, owed, born, active)`;

test("templates see what dbt's see", async () => {
  const { success } = await twins(
    {
      'dbt_project.yml': `${PROJECT_YML}vars:\n  plain: 1\n  nested: {a: [1, 2.0, yes, ~]}\n  day: 2024-01-31\n  templated: "{{ ref('people') }}"\n  shop: {scoped: here}\n`,
      'models/people.sql': `{{ config(materialized='table') }} ${PEOPLE}`,
      'models/sources.yml': `sources:\n  - {name: raw, schema: main, tables: [{name: folk, identifier: people}]}\nmodels:\n  - {name: names, description: "Has {{ doc('note') }}", config: {meta: {owner: data}, tags: [b]}}\n`,
      '.env':
        'SHOP_REGION=south\n  \nexport SHOP_A="a b" # note\nSHOP_B=${SHOP_A}/${SHOP_REGION}/${SHOP_UNSET:-c}/$d\n',
      'models/note.md': '{% docs note %}\na note\n{% enddocs %}',
      'macros/macros.sql': `
        {% macro pair(a, b=2) %}{{ return([a, b, varargs, kwargs]) }}{% endmacro %}
        {% macro flavour() %}{{ return(adapter.dispatch('flavour')()) }}{% endmacro %}
        {% macro default__flavour() %}default{% endmacro %}
        {% macro duckdb__flavour() %}duck{% endmacro %}
        {% macro whose() %}{{ this.identifier }}{% endmacro %}`,
      'models/names.sql': printing([
        "{{ ref('people') }} {{ ref('shop', 'people').identifier }} {{ source('raw', 'folk') }} {{ this }}",
        '{{ this.database }} {{ this.schema }} {{ this.name }} {{ this.include(database=false) }} {{ this is mapping }}',
        "{{ this.quote(identifier=false) }} {{ this.incorporate(path={'identifier': 'x'}) }} {{ this.render() }}",
        "{{ api.Relation.create(schema='s', identifier='t') }} {{ adapter.quote('a b') }} {{ adapter.type() }}",
        '{{ target.name }} {{ target.type }} {{ target.schema }} {{ target.database }} {{ target.threads }}',
        '{{ project_name }} {{ flags.WHICH }} {{ flags.FULL_REFRESH }} {{ execute }} {{ is_incremental() }}',
        "{{ var('plain') }} {{ var('nested') }} {{ var('day') }} {{ var('templated') }} {{ var('scoped') }}",
        "{{ var('given') }} {{ var('absent', none) }} {{ var('absent', [1]) }} {{ var.has_var('plain') }}",
        "{{ env_var('SHOP_REGION') }} {{ env_var('SHOP_B') }} {{ env_var('SHOP_UNSET', 'fallback') }}",
        "{{ config.get('materialized') }} {{ config.get('absent', 7) }} {{ config.get('tags') }} {{ config.meta_get('owner') }}",
        '{{ model.name }} {{ model.unique_id }} {{ model.fqn }} {{ model.description }} {{ model.original_file_path }} {{ model.path }}',
        '{{ pair(1) }} {{ shop.pair(1, 3, 4, x=5) }} {{ flavour() }} {{ whose() }}',
        `{{ tojson({'b': 1, 'a': [none, 1.0]}) }} {{ fromjson('{"a": [1, 2.5, null]}') }} {{ fromjson('{', 'bad') }}`,
        "{{ toyaml({'b': [1, 2], 'a': 'x'}) }} {{ fromyaml('a: [yes, 010]') }} {{ local_md5('x') }}",
        '{{ zip([1, 2], [3, 4]) | list }} {{ set([1, 1]) }} {{ 1 | as_text }} {{ render("{{ 1 + 1 }}") }}',
        "{{ graph.nodes.keys() | sort if execute }} {{ graph.sources.values() | map(attribute='identifier') | list if execute }}",
      ]),
      'models/asking.sql': printing(
        [
          '{{ r | length }} {{ r.column_names }} {{ r.rows[0][1] }} {{ r[1].name }} {{ r[0]["id"] }}',
          "{{ r.columns[0].values() }} {{ r.columns['owed'].values() }} {{ r.columns[3].values() }} {{ r.columns[1].name }}",
          '{% for row in r %}{{ row.values() }} {{ row | list }} {{ row.keys() }};{% endfor %}',
          "{{ r[0].owed }} {{ r[0].owed + r[1].owed }} {{ r[0].owed * 2 }} {{ r[0].owed ~ '' }} {{ '%s' % r[0].owed }} {{ r[0].owed > 1 }}",
          "{{ r[0].born }} {{ r[0].born.year }} {{ r[0].born.strftime('%d %b %Y') }} {{ r[0].born < r[1].born }}",
          "{{ r.rows[1:] | length }} {{ r.rows | map(attribute=0) | list }} {{ r.columns | map(attribute='name') | list }} {{ r[0][:2] | list }}",
          "{% call statement('n', fetch_result=true) %}select 41 + 1{% endcall %}{{ load_result('n')['data'][0][0] }}",
          "{% for c in adapter.get_columns_in_relation(ref('people')) %}{{ c.name }} {{ c.dtype }} {{ c.data_type }} {{ c.is_string() }} {{ c.is_number() }} {{ c.quoted }};{% endfor %}",
          "{{ adapter.get_relation(this.database, 'main', 'people').type }} {{ adapter.get_relation(this.database, 'main', 'nobody') }}",
          "{{ load_relation(ref('people')).is_table }} {{ run_query('select 1 where false') | length }}",
        ].map((template) => `{% if execute %}${template}{% endif %}`),
        "{% set r = run_query('select * from ' ~ ref('people') ~ ' order by id') %}",
      ),
    },
    { SHOP_REGION: 'north' },
  ).expectSameBuild({ vars: '{given: [1, two], plain: 2}' });
  expect(success).toBe(true);
});

test("the cross-database macros give dbt's values", async () => {
  const moments = ["timestamp '2023-12-30 23:59:59'", "timestamp '2023-12-31 00:00:00'", "date '2024-03-04'"];
  const pairs = moments.flatMap((a) => moments.map((b) => `"${a}", "${b}"`));
  const letters = "from (values ('b', true), ('a', false), ('c', false)) as t(x, y)";
  const { success } = await twins({
    'models/dates.sql': evaluating([
      ...['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second'].flatMap((part) => [
        ...pairs.map((pair) => `{{ dbt.datediff(${pair}, '${part}') }}`),
        `{{ dbt.dateadd('${part}', -2, "timestamp '2024-03-31 10:00:00'") }}`,
        `{{ dbt.dateadd('${part}', '1 + 1', "date '2024-03-31'") }}`,
        `{{ dbt.date_trunc('${part}', "timestamp '2024-05-15 10:11:12'") }}`,
      ]),
      ...['year', 'quarter', 'month'].map((part) => `{{ dbt.last_day("date '2024-02-10'", '${part}') }}`),
      '{{ dbt.current_timestamp() }} is not null',
    ]),
    'models/text.sql': evaluating([
      `{{ dbt.concat(["'a'", "'b'"]) }}`,
      `{{ dbt.concat(["'a'", 'null']) }}`,
      "{{ dbt.hash('12') }}",
      `{{ dbt.length("'héllo'") }}`,
      `{{ dbt.position("'l'", "'hello'") }}`,
      `{{ dbt.replace("'hello'", "'l'", "'L'") }}`,
      `{{ dbt.right("'hello'", 2) }}`,
      ...[1, 3, 4, -1].map((part) => `{{ dbt.split_part("'a|b|c'", "'|'", ${part}) }}`),
      `{{ dbt.string_literal(dbt.escape_single_quotes("it's")) }}`,
      "{{ dbt.cast_bool_to_text('1 = 1') }}",
      `{{ dbt.safe_cast("'12'", dbt.type_int()) }}`,
      `{{ dbt.safe_cast("'x'", dbt.type_int()) }}`,
      ...['string', 'int', 'bigint', 'float', 'numeric', 'boolean', 'timestamp'].map(
        (type) => `typeof({{ dbt.cast('null', dbt.type_${type}()) }})`,
      ),
    ]),
    'models/sets.sql': evaluating([
      `select {{ dbt.listagg('x', "'-'", 'order by x') }} ${letters}`,
      `select {{ dbt.listagg('x', "'-'", 'order by x desc', 2) }} ${letters}`,
      `select {{ dbt.bool_or('y') }} ${letters}`,
      `select {{ dbt.any_value('x') }} ${letters} where y`,
      '{{ dbt.array_append(dbt.array_construct([1, 2]), 3) }}',
      '{{ dbt.array_concat(dbt.array_construct([1]), dbt.array_construct([2])) }}',
      'select count(*) from (select 1 {{ dbt.except() }} select 2 {{ dbt.intersect() }} select 2)',
      `select list(date_week order by date_week) from ({{ dbt.date_spine('week', "date '2024-01-03'", "date '2024-02-01'") }})`,
      `select list(date_day order by date_day) from ({{ dbt.date_spine('day', "date '2024-02-27'", "date '2024-03-02'") }})`,
      ...['1, 1', '1, 2', "'null', 'null'", "1, 'null'"].map((pair) => `{{ dbt.equals(${pair}) }}`),
      `'{{ get_columns_in_query("select 1 as a, 2 as b") | join if execute }} {{ should_store_failures() }}'`,
      'select sum(generated_number) from ({{ dbt.generate_series(10) }})',
    ]),
  }).expectSameBuild();
  expect(success).toBe(true);
});
