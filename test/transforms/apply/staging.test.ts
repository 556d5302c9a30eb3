import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT_YML } from '../../dbt-project.js';
import {
  applying,
  FAILING_TEST,
  FIRST,
  incremental,
  interceptStatements,
  m,
  ref,
  S,
  SECOND,
  table,
  WIDER,
} from './applying.js';

test('a test across two models sees the staged one beside the published one', async () => {
  const project = applying({
    'models/a.sql': table('select 1 as id'),
    'models/b.sql': 'select 1 as id',
    'tests/same.sql': `from ${ref('a')} anti join ${ref('b')} using (id)`,
  });
  await project.apply();
  project.write({ 'models/a.sql': table('select 2 as id') });
  expect(await project.attempt()).toMatchObject({ success: false, applied: { published: 'none', leftAlone: 1 } });
  project.write({ 'models/b.sql': 'select 2 as id' });
  expect(await project.apply()).toEqual(['a', 'b', 'same']);
});

test('a warning does not hold back the publishing', async () => {
  const project = applying({ ...m('select 1'), 'tests/t.sql': `{{ config(severity='warn') }} from ${ref('m')}` });
  expect(await project.attempt()).toMatchObject({ success: true, applied: { published: 'all' } });
  expect((await project.attempt({ warnError: true })).success).toBe(false);
});

test('stored failures outlast a failed apply', async () => {
  const project = applying({ ...m('select 7'), 'tests/t.sql': `{{ config(store_failures=true) }} from ${ref('m')}` });
  await project.attempt();
  expect(await project.query('from main_dbt_test__audit.t')).toEqual([[7]]);
});

test('an error has the line and the names that the user wrote', async () => {
  const project = applying({ ...FIRST, ...m(`select 1\nfrom ${S} join ${S} as t using (id)\nwhere nope`) });
  const { stdout } = await project.terrace('apply');
  expect(stdout).toContain('models/m.sql:3:7');
  expect(stdout).not.toContain('terrace_stage');
});

test('a fault that shows only when publishing undoes it all, and points at its hook', async () => {
  const project = applying({ ...FIRST, ...m(`\n${table(`from ${S}`, 'post_hook="insert into nowhere values (1)"')}`) });
  const { results, applied } = await project.attempt();
  expect(results.at(-1)).toMatchObject({
    name: 'm',
    status: 'error',
    message: expect.stringMatching(/Cannot publish main.m.*nowhere[^]*models\/m.sql:2/),
  });
  expect([applied!.published, await project.contents()]).toEqual(['none', { relations: {}, scratch: [] }]);
});

test('the files of an external model are written only when it is published', async () => {
  const project = applying({
    ...FAILING_TEST,
    ...m("{{ config(materialized='external', location='m.csv') }} select 1 as n"),
    'models/copy.sql': table(`from ${ref('m')}`),
  });
  await project.attempt();
  expect(existsSync(path.join(project.folder, 'm.csv'))).toBe(false);
  project.write({ 'tests/always.sql': null });
  await project.apply();
  expect(await project.query('from m, copy')).toEqual([[1, 1]]);
  expect(readdirSync(path.join(project.folder, 'target')).join()).not.toContain('terrace_stage');
});

test('a table function is staged like a view', async () => {
  const project = applying({
    ...FIRST,
    ...m(`{{ config(materialized='table_function', parameters=['n']) }} from ${S} where id = n`),
    'models/two.sql': table(`select v from ${ref('m')}(2)`),
  });
  await project.apply();
  expect(await project.apply()).toEqual([]);
  project.write(SECOND);
  await project.apply();
  expect(await project.query('select two.v, m.v from two, m(2) m')).toEqual([['x', 'x']]);
});

test('comments that were added by hand survive a rebuild', async () => {
  const project = applying({ ...FIRST, ...m(`from ${S}`) });
  await project.apply();
  await project.query(
    "comment on table s is 'T'; comment on column s.id is 'it''s'; comment on column s.v is 'gone'; comment on view m is 'V'",
  );
  project.write(WIDER);
  await project.apply();
  const all = ['tables', 'views', 'columns'].map(
    (kind) => `select comment from duckdb_${kind}() where comment is not null`,
  );
  expect(await project.query(all.join(' union all '))).toEqual([['T'], ['V'], ["it's"]]);
});

test('on-run-end hooks are told that what was not published was skipped', async () => {
  const hook = `${PROJECT_YML}on-run-end: ["{{ log(results | map(attribute='status') | sort | join('+'), info=true) if execute }}"]`;
  expect(
    (await applying({ ...FAILING_TEST, ...m('select 1'), 'dbt_project.yml': hook }).terrace('apply')).stdout,
  ).toContain('fail+skipped');
});

test('on-run-end hooks find what was published', async () => {
  const hook = `${PROJECT_YML}on-run-end: ["{{ log('found ' ~ load_relation(ref('m')), info=true) if execute }}"]`;
  expect((await applying({ ...m('select 1'), 'dbt_project.yml': hook }).terrace('apply')).stdout).toContain(
    'found "shop"',
  );
});

test('a default that was added by hand is in the rows that children see', async () => {
  const project = applying({
    ...FIRST,
    ...m(incremental(`from ${S}`, "on_schema_change='append_new_columns'")),
    'models/copy.sql': table(`from ${ref('m')}`),
  });
  await project.apply();
  await project.query('alter table m add column tag uuid default uuid()');
  await project.apply();
  expect(await project.query('select count(*) from m join copy using (tag)')).toEqual([[8]]);
});

test('a function that a hook makes reads what is published, after a success and after a failure', async () => {
  const project = applying({
    ...m(table('select 1', 'post_hook="create or replace macro top() as table from {{ this }}"')),
  });
  await project.apply();
  project.write({
    ...FAILING_TEST,
    ...m(table('select 2', 'post_hook="create or replace macro top() as table from {{ this }}"')),
  });
  expect(await project.query('from top()')).toEqual([[1]]);
  await project.attempt();
  expect(await project.query('from top()')).toEqual([[1]]);
});

test('the plan names a read that goes past the stage, through a view or function of the warehouse', async () => {
  const project = applying({ ...FIRST, 'models/raw.yml': 'sources: [{name: main, tables: [{name: outer_view}]}]' });
  await project.apply();
  await project.query('create macro inner_rows() as table from s; create view outer_view as from inner_rows()');
  project.write({ ...SECOND, ...m("from {{ source('main', 'outer_view') }}") });
  expect((await project.plan()).changes.find(({ name }) => name === 'm')!.unstaged).toEqual([
    expect.stringMatching(/through outer_view.* reads s as it was last published/),
  ]);
});

test('the files of an external model are written at once for a source that reads them, and again if they go', async () => {
  const exported = (n: number) => m(`{{ config(materialized='external', location='m.parquet') }} select ${n} as n`);
  const project = applying({
    ...exported(1),
    'models/raw.yml': 'sources: [{name: files, tables: [{name: m, meta: {external_location: m.parquet}}]}]',
    'models/reader.sql': table(`from {{ source('files', 'm') }} -- ${ref('m')}`),
  });
  await project.apply();
  project.write(exported(2));
  await project.apply();
  expect(await project.query('from reader')).toEqual([[2]]);
  project.write({ 'm.parquet': null });
  expect((await project.planned()).m).toBe('rebuild: its files cannot be read');
});

test.each([
  [`from query_table('s') -- ${S}`, 'query_table'],
  [`{{ config(pre_hook="set search_path = 'main'") }} from ${S}`, 'each name that has no schema'],
])('a read that cannot be pointed at the stage gets a warning: %s', async (sql, name) => {
  const project = applying({ ...FIRST, ...m(table(sql)) });
  await project.build({ select: ['s'] });
  expect((await project.terrace('apply')).stdout).toContain(`Warning: m reads ${name} as it is published`);
});

test('retry after a failed apply applies again', async () => {
  const project = applying({ ...FAILING_TEST, ...m('select 1'), 'models/other.sql': 'select 1' });
  await project.terrace('apply', '--exclude', 'other');
  expect((await project.terrace('retry')).stdout).toContain('Nothing was published');
  project.write({ 'tests/always.sql': 'select 1 where false' });
  await project.terrace('retry');
  expect(await project.relations()).toEqual({ 'main.m': 'view' });
});

test.each([
  ['append', m(incremental('from {{ ref("rows") }}'))],
  ['delete+insert', m(incremental('from {{ ref("rows") }}', "unique_key='id'"))],
  ['merge', m(incremental('from {{ ref("rows") }}', "unique_key=['id', 'v'], incremental_strategy='merge'"))],
  [
    'insert_overwrite',
    m(incremental('from {{ ref("rows") }}', "incremental_strategy='insert_overwrite', partition_by='id'")),
  ],
  [
    'a snapshot',
    {
      'snapshots/m.sql': `{% snapshot m %}{{ config(unique_key='id', strategy='check', check_cols='all') }} from ${ref('rows')}{% endsnapshot %}`,
    },
  ],
])('with %s, the rows that an apply writes do not grow with the history', async (_name, files) => {
  const rows = (count: number, v: number) => ({
    'models/rows.sql': `select range as id, ${v} as v from range(${count})`,
  });
  const project = applying({ ...files, ...rows(10_000, 0), 'tests/t.sql': `from ${ref('m')} where id < 0` });
  await project.apply();
  project.write(rows(3, 1));
  const sessions = new Set<object>();
  let written = 0;
  interceptStatements((_sql, session) => {
    if (sessions.has(session)) return;
    sessions.add(session);
    const query = session.query.bind(session);
    session.query = async (sql) => {
      const result = await query(sql);
      written += result.written ?? 0;
      return result;
    };
  });
  expect(await project.apply()).toContain('m');
  expect(written).toBeGreaterThan(5);
  expect(written).toBeLessThan(100);
});
