import { existsSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { BASE_FILES, dbtProject } from '../../dbt-project.js';

const COPY = `{% materialization copy, default %}
  {% call statement('main') %}{{ create_table_as(false, this, sql) }}{% endcall %}
  {{ run_hooks(post_hooks) }}
  {% do adapter.commit() %}
  {{ return({'relations': [this.incorporate(type='table')]}) }}
{% endmaterialization %}`;

test("a project's own materialization builds, and is rolled back when it fails", async () => {
  const project = dbtProject({
    'macros/m.sql': COPY,
    'models/a.sql': "{{ config(materialized='copy', post_hook=var('hook', '')) }} select {{ var('n', 1) }} as n",
  });
  await project.build();
  expect(await project.statuses({ vars: '{n: 2, hook: select absent}' })).toEqual({ a: 'error' });
  expect(await project.query('from a')).toEqual([[1]]);
});

test('an override for another warehouse is passed over, and one that would go unused is refused', async () => {
  const macro = (prefix: string) => ({
    'macros/m.sql': `{% macro ${prefix}__load_csv_rows(model, table) %}{% endmacro %}`,
  });
  const project = dbtProject({ 'seeds/s.csv': 'a\n1', ...macro('snowflake') });
  await project.build();
  project.write(macro('default'));
  expect((await project.run()).results[0]!.message).toMatch(
    /overriding dbt's macro 'load_csv_rows'.\n {2}at macros\/m.sql:1/,
  );
});

test("a template sees a table that its own SQL made, and may end dbt's transaction", async () => {
  const project = dbtProject({
    'models/a.sql': `{{ config(materialized='table', post_hook='commit') }}
      {% set before = load_relation(this.replace_path(identifier='made')) %}
      {% call statement() %}create table made as select 1; commit;{% endcall %}
      select '{{ before }}' as before, '{{ load_relation(this.replace_path(identifier='made')).type }}' as after`,
  });
  await project.build();
  expect(await project.query('from a')).toEqual([['None', 'table']]);
});

test('files that a model wrote are found again by a database in memory', async () => {
  const project = dbtProject({
    'profiles.yml': 'shop: {target: dev, outputs: {dev: {type: duckdb}}}',
    'dbt_project.yml': `${BASE_FILES['dbt_project.yml']}on-run-start: "{{ register_upstream_external_models() }}"`,
    'models/parts.sql': "{{ config(materialized='external', options={'partition_by': 'k'}) }} select 1 as k, 'a' as v",
    'tests/t.sql': "select 1 where (select v || k from {{ ref('parts') }}) is distinct from 'a1'",
  });
  await project.build({ command: 'run' });
  expect(existsSync(path.join(project.folder, 'parts/k=1'))).toBe(true);
  expect(await project.statuses({ command: 'test' })).toMatchObject({ t: 'pass' });
});

test("sources read an 'external_location' and an attached database, from the project's folder", async () => {
  const project = dbtProject({
    'profiles.yml':
      'shop: {target: dev, outputs: {dev: {type: duckdb, path: shop.duckdb, attach: [{path: cold.duckdb}]}}}',
    'files/prices.csv': 'n\n4\n',
    'models/shop.yml':
      'sources: [{name: lake, meta: {external_location: "files/{name}.csv"}, tables: [{name: prices}]}]',
    'models/a.sql': "{{ config(materialized='table', database='cold') }} from {{ source('lake', 'prices') }}",
    'models/b.sql': "{{ config(materialized='table') }} from {{ ref('a') }}",
  });
  await project.build();
  expect([await project.query('from b'), existsSync(path.join(project.folder, 'cold.duckdb'))]).toEqual([[[4]], true]);
});

test.each([
  [
    "a,b\n'x',''\n'it''s',y",
    '',
    [
      ['x', null],
      ["it's", 'y'],
    ],
  ],
  [
    "a,b\n'Tis,'1'\ndogs',2",
    '',
    [
      ["'Tis", "'1'"],
      ["dogs'", '2'],
    ],
  ],
  [
    'a,b\n1/13/2020,2020-01-01 10:00:00.5',
    'seeds: {+column_types: {a: date}}',
    [[new Date('2020-01-13'), '2020-01-01 10:00:00.5']],
  ],
])('a seed is read as dbt reads it, unless that would lose a row: %j', async (csv, config, rows) => {
  const project = dbtProject({ 'seeds/s.csv': csv, 'dbt_project.yml': BASE_FILES['dbt_project.yml'] + config });
  await project.build();
  expect(await project.query('from s')).toEqual(rows);
});

test("any of dbt's macros can be overridden by dispatch, and the override can call the original", async () => {
  const project = dbtProject({
    'macros/m.sql': '{% macro duckdb__get_true_sql() %}not {{ dbt.default__get_true_sql() }}{% endmacro %}',
    'models/a.sql': "select {{ get_true_sql() }} as a, {{ adapter.dispatch('get_batch_size', 'dbt')() }} as b",
  });
  await project.build();
  expect(await project.query('from a')).toEqual([[false, 10000]]);
});

test('while parsing, as in dbt, the config reads as empty and a query gives nothing to loop over', async () => {
  const project = dbtProject({
    'macros/m.sql': "{% macro numbers() %}{% for row in run_query('select 7') %}{{ row[0] }}{% endfor %}{% endmacro %}",
    'models/a.sql': "{{ config(alias='a' ~ config.get('materialized', 'x')) }} select {{ numbers() }} as n",
  });
  await project.build();
  expect(await project.query('from a')).toEqual([[7]]);
});

test("disabling a package's models disables its hooks", async () => {
  const project = dbtProject({
    'dbt_project.yml': `${BASE_FILES['dbt_project.yml']}models: {kit: {+enabled: false}}`,
    'dbt_packages/kit/dbt_project.yml': 'name: kit\non-run-end: select absent',
    'models/a.sql': 'select 1',
  });
  expect(await project.statuses()).toEqual({ a: 'success' });
});

test('of several queries, run_query gives the last', async () => {
  const project = dbtProject({
    'models/a.sql': `select {{ run_query('select 1; -- and\nselect 2; -- done')[0][0] if execute }} as n, ';select' as text`,
    'models/b.sql': "select ';select' as text,\nabsent",
  });
  const { stdout } = await project.terrace('--log-level', 'warn', 'run', '--no-partial-parse');
  expect(await project.query('from a')).toEqual([[2, ';select']]);
  expect(stdout).toContain('at models/b.sql:2:1');
});

test("dbt's flag for nulls in keys holds in a strategy of the project's own too", async () => {
  const project = dbtProject({
    'dbt_project.yml': `${BASE_FILES['dbt_project.yml']}flags: {enable_truthy_nulls_equals_macro: true}`,
    'macros/m.sql': '{% macro get_incremental_own_sql(given) %}{{ get_incremental_merge_sql(given) }}{% endmacro %}',
    'models/a.sql':
      "{{ config(materialized='incremental', incremental_strategy='own', unique_key='k') }} select null::int as k",
  });
  await project.build();
  await project.build();
  expect(await project.query('from a')).toEqual([[null]]);
});
