import { expect, test } from 'vitest';
import { bench, incremental, ref, rowsOf, table } from '../../conformance/bench.js';
import { duckDbHarness } from '../../conformance/duckdb-harness.js';

function filesEndingIn(end: string) {
  const quoted = (sql: string) => JSON.stringify(sql + end);
  const select = `select id, v, seen from ${ref('inlined')}${end}`;
  const fixture = { format: 'sql', rows: `select 1 as id, 'a' as v, 2 as seen${end}` };
  const columns = Object.entries({ id: 'integer', v: 'string', seen: 'date' }).map(([name, data_type]) => ({
    name,
    data_type,
  }));
  const freshness = {
    loaded_at_query: `select {{ dbt.current_timestamp() }}${end}`,
    freshness: { warn_after: { count: 2, period: 'day' } },
  };
  return {
    'dbt_project.yml': `{name: shop, profile: shop, on-run-start: [${quoted('select 1')}, ';']}`,
    'models/t.sql': table(
      rowsOf('1 a') + end,
      `event_time='seen', post_hook=${quoted('update {{ this }} set id = 1 where true')}`,
    ),
    'models/inlined.sql': `{{ config(materialized='ephemeral') }} select * from ${ref('t')}${end}`,
    'models/v.sql': select,
    'models/promised.sql': table(select, `sql_header=${quoted('select 1')}`),
    'models/added.sql': incremental(select, `unique_key='id', incremental_predicates=[${quoted('1 = 1')}]`),
    'snapshots/s.sql': `{% snapshot s %}{{ config(unique_key='id', strategy='check', check_cols='all') }} ${select}{% endsnapshot %}`,
    'tests/stored.sql': `{{ config(store_failures=true, limit=3) }} select * from ${ref('t')} where id > 1${end}`,
    'tests/generic/small.sql': `{% test small(model) %} select * from {{ model }} where id > 1${end}{% endtest %}`,
    'models/m.yml': JSON.stringify({
      models: [{ name: 'promised', config: { contract: { enforced: true } }, columns, data_tests: ['small'] }],
      sources: [{ name: 'raw', schema: '{{ target.schema }}', tables: [{ name: 't', config: freshness }] }],
      unit_tests: [{ name: 'u', model: 'v', given: [{ input: "ref('inlined')", ...fixture }], expect: fixture }],
    }),
  };
}

const REHEARSAL = { dialect: 'bigquery', project: 'shop-prod' };

test.each([
  [" -- it's", {}],
  [" /* it's; */ ; -- note", {}],
  ["; -- it's", REHEARSAL],
])('SQL may end in %j, on the target %j', async (end, target) => {
  const project = bench(duckDbHarness, filesEndingIn(end), target);
  await project.build();
  await project.apply();
  await project.build({ command: 'freshness' });
  expect([await project.rows('added', 'id, v'), await project.rows('s', 'id')]).toEqual([['1 a'], ['1']]);
  expect((await project.terrace('show', '--select', 'v')).code).toBe(0);
  await project.build({ command: 'run', empty: true, sample: '3 days' });
});
