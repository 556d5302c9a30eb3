import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT_YML } from '../../dbt-project.js';
import { ROOT, type Files } from '../../folders.js';
import { mustRun } from '../../programs.js';
import { applying, IN_UTC, incremental, ref, table } from './applying.js';

const source = (more = '') => ({
  'models/sources.yml': `sources: [{name: raw, schema: main, tables: [{name: events, ${more}}]}]`,
  'models/m.sql': table("from {{ source('raw', 'events') }}"),
});

describe('an apply runs', () => {
  const files = {
    'dbt_project.yml': `${PROJECT_YML}vars: {days: 1}`,
    'seeds/s.csv': 'id\n1\n',
    'macros/m.sql': '{% macro one() %}1{% endmacro %}',
    'models/e.sql': `{{ config(materialized='ephemeral') }} from ${ref('s')}`,
    'models/a.sql': table(`select id, {{ one() }} as one from ${ref('e')}`),
    'models/b.sql': `select id, {{ var('days') }} as days from ${ref('a')}`,
    'models/c.sql': incremental("select '{{ env_var('REGION', 'eu') }}' as region"),
    'models/p.yml': 'models: [{name: b, columns: [{name: id, data_tests: [unique]}]}]',
  };
  test.each<[string, Files, object, string[]]>([
    ['nothing when nothing changed', {}, {}, []],
    ['what is below a seed that changed', { 'seeds/s.csv': 'id\n2\n' }, {}, ['a', 'b', 's', 'unique_b_id']],
    [
      'what calls a macro that changed',
      { 'macros/m.sql': '{% macro one() %}2{% endmacro %}' },
      {},
      ['a', 'b', 'unique_b_id'],
    ],
    ['nothing for a macro that renders the same', { 'macros/m.sql': '{% macro one() %}{{ 1 }}{% endmacro %}' }, {}, []],
    ['what reads a var', {}, { vars: 'days: 2' }, ['b', 'unique_b_id']],
    ['nothing for a var that is not read', {}, { vars: 'other: 2' }, []],
    ['what reads a variable', {}, { env: { REGION: 'us' } }, ['c']],
    [
      'what inlines an ephemeral model',
      { 'models/e.sql': `${files['models/e.sql']} limit 5` },
      {},
      ['a', 'b', 'unique_b_id'],
    ],
    [
      'a model whose config changed',
      { 'models/q.yml': 'models: [{name: c, config: {unique_key: region}}]' },
      {},
      ['c'],
    ],
    [
      'nothing for tags, meta or a description',
      { 'models/q.yml': 'models: [{name: a, description: New, config: {tags: x, meta: {y: 1}}}]' },
      {},
      [],
    ],
    ['a new test alone', { 'tests/t.sql': `from ${ref('a')} where false` }, {}, ['t']],
    [
      'an edited test alone',
      { 'models/p.yml': files['models/p.yml'].replace('unique', '{unique: {config: {severity: warn}}}') },
      {},
      ['unique_b_id'],
    ],
    [
      'a new unit test alone',
      {
        'models/u.yml': `unit_tests: [{name: u, model: b, given: [{input: "ref('a')", rows: [{id: 3}]}], expect: {rows: [{id: 3}]}}]`,
      },
      {},
      ['u'],
    ],
    ['everything under --full-refresh', {}, { fullRefresh: true }, ['a', 'b', 'c', 's', 'unique_b_id']],
  ])('%s', async (_name, changed, options, expected) => {
    const project = applying(files);
    await project.apply();
    project.write(changed);
    expect(await project.apply(options)).toEqual(expected);
    const { results } = JSON.parse(readFileSync(path.join(project.folder, 'target/run_results.json'), 'utf8'));
    expect(results).toHaveLength(expected.length);
    expect(await project.apply({ ...options, fullRefresh: false })).toEqual([]);
  });

  test.each([
    ['drop view b', { b: 'create: its relation is missing' }],
    ['delete from c', { c: 'extend: something other than an apply has written to it' }],
    ['create or replace view b as select 1 as id', { b: 'rebuild: something other than an apply has written to it' }],
  ])('what is affected by %s', async (sql, expected) => {
    const project = applying({ ...files, 'models/p.yml': null });
    await project.apply();
    await project.query(sql);
    expect(await project.planned()).toEqual(expected);
  });

  test('what a build has replaced since, though the files are back as they were', async () => {
    const project = applying(files);
    await project.apply();
    project.write({ 'seeds/s.csv': 'id\n2\n' });
    await project.build({ select: ['s'] });
    project.write(files);
    await project.apply();
    expect(await project.query('select id from s')).toEqual([[1]]);
  });

  test('later what a selection left out', async () => {
    const project = applying(files);
    await project.apply();
    project.write({ 'seeds/s.csv': 'id\n2\n' });
    expect(await project.apply({ select: ['s'] })).toEqual(['s']);
    expect(await project.planned()).toMatchObject({ a: 'rebuild: the data of s changed', b: 'rebuild: a changes' });
  });
});

test('a view that is not selected hides no change from what is', async () => {
  const project = applying({
    'seeds/s.csv': 'id\n1\n',
    'models/v.sql': `from ${ref('s')}`,
    'models/t.sql': table(`from ${ref('v')}`),
  });
  await project.apply();
  expect(await project.apply({ select: ['t'] })).toEqual([]);
  project.write({ 'seeds/s.csv': 'id\n2\n' });
  expect(await project.apply({ select: ['s', 't'] })).toEqual(['s', 't', 'v']);
  expect(await project.query('from t')).toEqual([[2]]);
  project.write({ 'seeds/s.csv': 'id\n3\n' });
  await project.apply({ select: ['s'] });
  await project.apply({ select: ['t'] });
  expect(await project.query('from t')).toEqual([[3]]);
});

test.each([
  ['select current_date as d', 'it uses current_date'],
  ['select "current_date" as d', 'it uses current_date'],
  ['select random() as r', 'it uses random()'],
  ['from range(9) using sample 2', 'it uses using sample'],
  ["from 'in.csv'", "it reads 'in.csv', which is not a ref or source"],
  ["from range(1), read_csv('in.csv')", 'it reads read_csv(), which is not a ref or source'],
  ['with loaded as (from loaded) from loaded', 'it reads loaded, which is not a ref or source'],
  ['select plus(1) as n', 'it calls plus(), which is defined in the warehouse'],
  ["{% do run_query('select 1') %} select 1", 'its template queries the warehouse'],
  ["select '{{ invocation_id }}' as id", 'its SQL changed'],
  ["{{ config(post_hook='analyze {{ this }}') }} select 1", 'it has hooks'],
  ["{{ config(sql_header='set variable d = today()') }} select 1", 'it uses today()'],
  ["{{ config(meta={'terrace': {'always_run': true}}) }} select 1", "'always_run' is set"],
])('in doubt, %s runs', async (sql, reason) => {
  const project = applying({
    'models/m.sql': table(sql),
    'models/child.sql': table(`from ${ref('m')}`),
    'in.csv': 'n\n1\n',
  });
  await project.query('create table loaded as select 1 as n; create macro plus(n) as n + 1');
  await project.apply();
  expect(await project.planned()).toEqual({ m: `rebuild: ${reason}`, child: 'rebuild: m changes' });
});

test.each([
  `select 'current_date' as now, 1 as "current_date", extract(year from date '2020-01-01') -- random()`,
  "{{ config(post_hook='{% if false %}x{% endif %}') }} select 1",
  `select {{ adapter.get_columns_in_relation(ref('s')) | map(attribute='name') | join(', ') or 1 }} from ${ref('s')}`,
])('there is no doubt about %s', async (sql) => {
  const project = applying({ 'models/m.sql': table(sql), 'seeds/s.csv': 'a,b\n1,2\n' });
  await project.apply();
  expect(await project.apply()).toEqual([]);
});

test('a view is known again though DuckDB prints it differently, and an edit by hand is still seen', async () => {
  const types = [
    'numeric',
    'numeric(16,2)',
    'double',
    'date',
    'timestamptz',
    'character varying(256)',
    'json',
    'mood',
    "enum('a')",
    'struct(a date, b numeric)[]',
    'map(text, double)',
    'int[2]',
  ];
  const queries = [
    'select 1::numeric(16,2) as x union all select 2 union all select 3',
    `select ${types.map((type, index) => `null::${type} as c${index}`)}`,
    "select date '2020-01-01' + interval 1 day, try_cast((select '1' as a) as float), true, 1.50, 1e3, -1, 'a' collate nocase",
    'select [x + 1 for x in [1]], list_transform([1], lambda x: x::double), list_reduce([1], lambda a, b: a + b), {a: 1}.a, case when 1 in (1, 2) then 1 end',
    'with recursive r(n) as (select 1 union select n + 1 from r where n < 2), m as materialized (from r), k as not materialized (from m) from k order by all limit 1',
    'select * replace (range::double as range), sum(range) filter (true) over (order by range rows 1 preceding) from range(2) qualify true',
    "from (values (1, 'a')) t(n, k) pivot (sum(n) for k in ('a')) full join (select 1 except select 2 intersect select 3) on true",
  ];
  const project = applying({
    ...Object.fromEntries(queries.map((sql, index) => [`models/v${index}.sql`, sql])),
    'models/edited.sql': "select 'a b' as x",
  });
  await project.query("create type mood as enum ('glad')");
  await project.apply();
  await project.query("create or replace view edited as select 'ab' as x");
  expect(await project.planned()).toEqual({ edited: 'rebuild: something other than an apply has written to it' });
});

test("the machine's time zone counts, unless the target sets one", async () => {
  const project = applying({ 'models/m.sql': table('select 1') });
  const inZone = async (TZ: string, command: string) =>
    (await mustRun('node', [path.join(ROOT, 'dist/cli/main.js'), command], { cwd: project.folder, env: { TZ } }))
      .stdout;
  await inZone('UTC', 'apply');
  expect(await inZone('Asia/Tokyo', 'plan')).toContain('the time zone');
  project.write({ 'profiles.yml': IN_UTC });
  await inZone('UTC', 'apply');
  expect(await inZone('Asia/Tokyo', 'plan')).toContain('No changes');
});

test('a template logs once when it runs, and not when it is left alone', async () => {
  const project = applying({ 'models/m.sql': "{{ log('rendered', info=true) if execute }} select 1" });
  expect((await project.terrace('apply')).stdout.match(/rendered/g)).toHaveLength(1);
  expect((await project.terrace('apply')).stdout).not.toContain('rendered');
});

describe('a source', () => {
  test.each([
    'update events set n = 2',
    'delete from events',
    'update events set list = null',
    'update events set wide = -0.01',
    "update events set name = 'A'",
    'alter table events rename n to k',
  ])('that is a table shows: %s', async (sql) => {
    const project = applying(source());
    await project.query(
      "create table events as select 1 as n, []::int[] as list, 0::decimal(38, 2) as wide, 'a' collate nocase as name",
    );
    await project.apply();
    expect(await project.apply()).toEqual([]);
    await project.query(sql);
    expect(await project.planned()).toEqual({ m: 'rebuild: the data of the source raw.events changed' });
  });

  test.each(['loaded_at_field: loaded', 'loaded_at_query: "select max(loaded) from {{ this }}"', ''])(
    'that is a view, with %j',
    async (config) => {
      const project = applying(source(`config: {${config}}`));
      await project.query(
        "create table landed as select date '2024-01-01' as loaded; create view events as from landed",
      );
      await project.apply();
      const unknown = { m: 'rebuild: the source raw.events cannot say whether its data changed' };
      expect(await project.planned()).toEqual(config ? {} : unknown);
      await project.query("insert into landed values ('2023-01-01')");
      expect(await project.apply()).toEqual(['m']);
    },
  );

  test.each([
    'external: {location: "lake/*.csv", options: {format: csv, skip_leading_rows: 1}}',
    'meta: {external_location: "lake/*.csv"}',
    `meta: {external_location: "read_csv(['lake/*.csv'], header = true)"}`,
  ])('in files shows each that is added, rewritten or removed: %s', async (config) => {
    const project = applying({ ...source(config), 'lake/a.csv': 'n\n1\n' });
    await project.apply();
    for (const files of [{ 'lake/b.csv': 'n\n2\n' }, { 'lake/b.csv': 'n\n3\n' }, { 'lake/a.csv': null }] as Files[]) {
      expect(await project.apply()).toEqual([]);
      project.write(files);
      expect(await project.apply()).toEqual(['m']);
    }
    expect(await project.query('from m')).toEqual([[3]]);
  });

  test('that names a seed changes with it, and is tested before that is published', async () => {
    const project = applying({ ...source('columns: [{name: n, data_tests: [unique]}]'), 'seeds/events.csv': 'n\n1\n' });
    await project.apply();
    expect(await project.apply()).toEqual([]);
    project.write({ 'seeds/events.csv': 'n\n2\n2\n' });
    expect((await project.attempt()).success).toBe(false);
    project.write({ 'seeds/events.csv': 'n\n2\n' });
    await project.apply();
    expect(await project.query('from m')).toEqual([[2]]);
  });

  test('that names a model below its reader gives what was last published', async () => {
    const project = applying({ ...source(), 'models/events.sql': table(`select n + 1 as n from ${ref('m')}`) });
    await project.query('create table events as select 0 as n');
    for (const n of [1, 2])
      expect([await project.apply(), await project.query('from events')]).toEqual([['events', 'm'], [[n]]]);
  });

  test('that an on-run-start hook loads is looked at after the hook', async () => {
    const hook = `${PROJECT_YML}on-run-start: ["create or replace table events as from 'in.csv'"]`;
    const project = applying({ ...source(), 'dbt_project.yml': hook, 'in.csv': 'n\n1\n' });
    await project.apply();
    expect(await project.apply()).not.toContain('m');
    project.write({ 'in.csv': 'n\n2\n' });
    await project.apply();
    expect(await project.query('from m')).toEqual([[2]]);
  });
});

test('a description edit changes the comments and builds nothing', async () => {
  const described = (text: string, columns: string) => ({
    'models/p.yml': `models: [{name: m, description: "${text}", columns: [${columns}]}]`,
  });
  const project = applying({
    'models/m.sql': incremental('select 1 as a, 2 as b', "persist_docs={'relation': true, 'columns': true}"),
    'models/child.sql': table(`from ${ref('m')}`),
    ...described('Old', '{name: a, description: A}, {name: b, description: B}'),
  });
  await project.apply();
  project.write(described("It's new", '{name: a, description: Z}'));
  expect(await project.planned()).toEqual({ m: 'update: only its descriptions or grants changed' });
  expect(await project.apply()).toEqual([]);
  const comments = `select comment from duckdb_tables() where table_name = 'm' union all
    select comment from duckdb_columns() where table_name = 'm'`;
  expect(await project.query(comments)).toEqual([["It's new"], ['Z'], [null]]);
  expect(await project.planned()).toEqual({});
});
