import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

const FILES = {
  'dbt_project.yml': `${PROJECT_YML}vars: {size: 1, kinds: [yes, 010, 1e3, 2.0]}`,
  'models/orders.sql': 'select 1',
  'models/s.yml': 'sources: [{name: raw, schema: landing, tables: [{name: people, identifier: People}]}]',
  'macros/m.sql': `
    {% macro flavour() %}{{ return(adapter.dispatch('flavour')()) }}{% endmacro %}
    {% macro default__flavour() %}plain{% endmacro %}
    {% macro duckdb__flavour() %}duck{% endmacro %}
    {% macro default__type_int() %}mine{% endmacro %}
    {% macro count_to(n) %}{{ return(run_query('from range(%d)' % n).columns[0].values()) }}{% endmacro %}`,
};

test.each([
  ["{{ ref('orders') }} {{ ref('shop', 'orders').identifier }}", '"shop"."main"."orders" orders'],
  ["{{ source('raw', 'people') }}", '"shop"."landing"."People"'],
  ['{{ target.name }} {{ target.type }} {{ project_name }}', 'dev duckdb shop'],
  ["{{ var('size') + 1 }} {{ var('kinds') }} {{ var('other', none) }}", "2 [True, 8, '1e3', 2.0] None"],
  ["{{ env_var('REGION') }} {{ env_var('UNSET', 'south') }}", 'north south'],
  ['{{ flavour() }} {{ shop.flavour() }} {{ dbt.type_int() }}', 'duck duck mine'],
  ['{% for n in count_to(3) %}{{ count_to(n) }}{% endfor %}', '()(0,)(0, 1)'],
  [
    "{% set r = run_query('select 0.10 as a, 9007199254740993 as b')[0] %}{{ r.a + r.a }} {{ r.b }}",
    '0.20 9007199254740993',
  ],
  ["{% call statement('s', fetch_result=true) %}select 7{% endcall %}{{ load_result('s').data }}", '[(7,)]'],
])('%s', async (template, printed) => {
  const { stdout, stderr } = await dbtProject(FILES, { REGION: 'north' }).terrace('compile', '--inline', template);
  expect(stdout, stderr).toBe(`${printed}\n`);
});

test('a template that asks nothing does not connect', async () => {
  const project = dbtProject(FILES);
  expect((await project.terrace('compile')).code).toBe(0);
  expect(existsSync(path.join(project.folder, 'shop.duckdb'))).toBe(false);
});

test('run_query sees what earlier models built', async () => {
  const project = dbtProject({
    'models/kinds.sql': "select unnest(['a', 'b']) as kind",
    'models/wide.sql': `{% set found = run_query('from ' ~ ref('kinds') ~ ' order by 1') %}
      select {% for row in found or [] %} {{ loop.index }} as {{ row.kind }}, {% endfor %}`,
  });
  await project.build();
  expect(await project.query('select b, a from wide')).toEqual([[2, 1]]);
});
