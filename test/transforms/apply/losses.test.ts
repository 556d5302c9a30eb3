import { cpSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Files } from '../../folders.js';
import { applying, FAILING_TEST, incremental, ref, table } from './applying.js';

const EVENTS = incremental(`from ${ref('s')}`);
const SNAPSHOT = (config = '') =>
  `{% snapshot events %}{{ config(unique_key='n', strategy='check', check_cols='all', ${config}) }} from ${ref('s')}{% endsnapshot %}`;
const KINDS = [
  ['an incremental', 'models/events.sql', EVENTS],
  ['a snapshot', 'snapshots/events.sql', SNAPSHOT()],
] as const;

/** `events` has the rows 1 and 2, of which only the second can be built again. */
async function withHistory(files: Files, command: 'apply' | 'build' = 'apply') {
  const project = applying({ ...files, 'seeds/s.csv': 'n\n1\n' });
  await project.build({ command });
  project.write({ 'seeds/s.csv': 'n\n2\n' });
  await project.build({ command });
  return {
    ...project,
    rows: async (name = 'events') => (await project.query(`select distinct n from ${name} order by n`)).flat(),
  };
}

describe('a removed model', () => {
  const files = { 'models/v.sql': 'select 1', 'models/t.sql': table('select 1'), 'seeds/s.csv': 'n\n1\n' };
  const removed = { 'models/v.sql': null, 'models/t.sql': null, 'seeds/s.csv': null };

  test('is dropped by plan, once everything else has succeeded', async () => {
    const project = applying(files);
    await project.apply();
    await project.query('create table theirs as select 1');
    project.write({ ...removed, ...FAILING_TEST });
    expect(await project.planned()).toMatchObject({ t: 'drop: t is no longer in the project' });
    await project.attempt();
    expect(Object.keys(await project.relations())).toHaveLength(4);
    project.write({ 'tests/always.sql': null });
    expect((await project.attempt()).applied).toMatchObject({ dropped: 3 });
    expect(await project.relations()).toEqual({ 'main.theirs': 'base table' });
    expect(await project.query("select id from main__terrace.ledger where kind = 'entry'")).toEqual([]);
  });

  test.each<[string, (project: ReturnType<typeof applying>) => Promise<unknown>, object?]>([
    ['someone has replaced it', (project) => project.query('create or replace table t as select 2 as theirs')],
    [
      'it has become a source',
      async (project) => project.write({ 'models/s.yml': 'sources: [{name: main, tables: [{name: t}]}]' }),
    ],
    ['a model still names it', async (project) => project.write({ 'models/v.sql': 'from main.t' })],
    ['the ledger does not have it', (project) => project.query('drop schema main__terrace cascade')],
    ['another project applies', async (project) => project.write({ 'dbt_project.yml': 'name: other\nprofile: shop' })],
    ['there is a selection', async () => undefined, { select: ['v'] }],
  ])('is not dropped if %s', async (_name, act, options) => {
    const project = applying(files);
    await project.apply();
    await act(project);
    project.write({ 'models/t.sql': null });
    await project.apply(options);
    expect(await project.relations()).toHaveProperty(['main.t']);
  });

  test('is not dropped from the database that this one is a copy of', async () => {
    const project = applying(files);
    await project.apply();
    cpSync(path.join(project.folder, 'shop.duckdb'), path.join(project.folder, 'copy.duckdb'));
    project.write({ 'models/t.sql': null });
    await project.apply({
      connection: '{type: duckdb, path: copy.duckdb, attach: [{path: shop.duckdb}]}',
      target: 'dev',
    });
    expect(await project.relations()).toHaveProperty(['main.t']);
    expect((await project.contents([], 'copy.duckdb')).relations).not.toHaveProperty(['main.t']);
  });
});

test.each([
  ["var('tenant')", (tenant: string) => ({ vars: `tenant: ${tenant}` })],
  ["env_var('TENANT')", (tenant: string) => ({ env: { TENANT: tenant } })],
])('applies that differ in %s neither drop nor copy what the other built', async (value, options) => {
  const config = `schema=${value}`;
  const project = applying({
    'models/t.sql': table('select 1', config),
    'models/i.sql': incremental('select 1', config),
  });
  for (const tenant of ['a', 'b']) await project.apply(options(tenant));
  expect(await project.query('from main_a.t, main_a.i, main_b.t, main_b.i')).toHaveLength(1);
  expect(await project.apply(options('a'))).toEqual([]);
});

describe.each(KINDS)('the history of %s', (_kind, file, code) => {
  test('is kept when it is removed, until there is consent', async () => {
    const project = await withHistory({ [file]: code });
    project.write({ [file]: null });
    await project.apply();
    expect((await project.planned()).events).toMatch(
      /^keep: .*it holds history; to drop it, consent with --allow-data-loss events/,
    );
    expect(await project.rows()).toEqual([1, 2]);
    await project.apply({ allowDataLoss: ['events'] });
    expect(await project.relations()).not.toHaveProperty(['main.events']);
  });

  test.each(['SELECT', 'table', 'view'])('is not replaced without consent, when it becomes: %s', async (kind) => {
    const project = await withHistory({ [file]: code });
    if (kind === 'SELECT') {
      project.write({ [file]: code.replace('from', 'select n from') });
      await project.apply();
      expect(await project.rows()).toEqual([1, 2]);
      return;
    }
    project.write({ [file]: null, 'models/events.sql': `{{ config(materialized='${kind}') }} from ${ref('s')}` });
    expect(await project.terrace('apply')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--allow-data-loss events'),
    });
    expect(await project.rows()).toEqual([1, 2]);
    await project.apply({ env: { TERRACE_ALLOW_DATA_LOSS: 'events' } });
    expect(await project.rows()).toEqual([2]);
  });

  test.each(['its file', 'its alias'])('goes with it when %s is renamed', async (what) => {
    const project = await withHistory({ [file]: code });
    project.write(
      what === 'its file'
        ? { [file]: null, [file.replace('events', 'later')]: code.replace('events', 'later') }
        : { [file]: code.replace('config(', "config(alias='later', ") },
    );
    await project.apply();
    expect([await project.rows('later'), await project.rows()]).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect(await project.apply()).toEqual([]);

    project.write({ [file.replace('events', 'later')]: null, [file]: code });
    await expect(project.apply()).rejects.toThrow('is in main.later, and main.events would go on without it');
  });

  test('is not left behind when its name and SQL change at once', async () => {
    const project = await withHistory({ [file]: code });
    project.write({ [file]: code.replace('config(', "config(alias='later', ").replace('from', 'select n from') });
    await expect(project.apply()).rejects.toThrow('is in main.events, and main.later would start without it');
  });

  test('is adopted from a build', async () => {
    const project = await withHistory({ [file]: code }, 'build');
    project.write({ 'seeds/s.csv': 'n\n3\n' });
    expect((await project.planned()).events).toBe(
      'extend: the ledger does not have it yet, so it is adopted with its rows',
    );
    await project.apply();
    expect(await project.rows()).toEqual([1, 2, 3]);
  });
});

test.each([
  ['a snapshot that the ledger does not have', 'snapshots/events.sql', SNAPSHOT(), false],
  ['an incremental that a build has made since', 'models/events.sql', EVENTS, true],
])('%s is not replaced without consent', async (_name, file, code, hasLedger) => {
  const project = applying({ 'seeds/s.csv': 'n\n1\n' });
  if (hasLedger) await project.apply();
  project.write({ [file]: code });
  await project.build();
  project.write({ [file]: null, 'models/events.sql': table(`from ${ref('s')}`) });
  await expect(project.apply()).rejects.toThrow('--allow-data-loss events');
});

test('a table that copies a snapshot is adopted like any other', async () => {
  const project = await withHistory(
    { 'snapshots/events.sql': SNAPSHOT(), 'models/copy.sql': table(`from ${ref('events')}`) },
    'build',
  );
  expect(await project.apply()).toContain('copy');
});

test("the plan says what a model's own config does to its history", async () => {
  const project = await withHistory({ 'models/events.sql': EVENTS });
  project.write({ 'models/events.sql': incremental('select 1 as other', "on_schema_change='sync_all_columns'") });
  expect((await project.planned()).events).toContain('the column n is removed in all its rows');
  project.write({ 'models/events.sql': incremental('select 1 as n', 'full_refresh=true') });
  expect((await project.planned()).events).toContain('the rows that it has are dropped');
});

test('--full-refresh rebuilds an incremental out of sight, and never a snapshot', async () => {
  const project = await withHistory({ 'models/more.sql': EVENTS, 'snapshots/events.sql': SNAPSHOT() });
  project.write(FAILING_TEST);
  await project.attempt({ fullRefresh: true });
  expect(await project.rows('more')).toEqual([1, 2]);
  await project.apply({ fullRefresh: true, exclude: ['always'] });
  expect([await project.rows('more'), await project.rows()]).toEqual([[2], [1, 2]]);
});

test('with consent, a snapshot that becomes an incremental starts from nothing', async () => {
  const project = await withHistory({ 'snapshots/events.sql': SNAPSHOT() });
  project.write({
    'snapshots/events.sql': null,
    'models/events.sql': `${EVENTS} {{ 'where false' if is_incremental() }}`,
  });
  await expect(project.apply({ fullRefresh: true })).rejects.toThrow('--allow-data-loss');
  await project.apply({ allowDataLoss: ['events'] });
  expect(await project.query('from events')).toEqual([[2]]);
});

describe('a breaking change', () => {
  const contracted = (columns: Record<string, string>, more = ''): Files => ({
    'models/orders.sql': table(`select ${Object.entries(columns).map(([name, type]) => `1::${type} as ${name}`)}`),
    'models/p.yml': `models: [{name: orders, ${more} config: {contract: {enforced: true}},
      columns: [${Object.entries(columns).map(([name, type]) => `{name: ${name}, data_type: ${type}}`)}]}]`,
  });
  const PUBLIC = {
    'seeds/s.csv': 'id,n\n1,2\n',
    'models/between.sql': `from ${ref('s')}`,
    'models/orders.sql': `with s as (select between_.* from ${ref('between')} as between_) from s`,
    'models/p.yml': 'models: [{name: orders, config: {access: public}}]',
  };
  const BOTH = contracted({ id: 'int', n: 'int' });

  test.each<[string, Files, Files, string[]]>([
    ['a removed column', BOTH, contracted({ id: 'int' }), ['the column n is removed']],
    ['a retyped column', BOTH, contracted({ id: 'int', n: 'text' }), ['the column n changes from INTEGER to VARCHAR']],
    [
      'a column that goes with its contract',
      BOTH,
      { ...contracted({ id: 'int' }), 'models/p.yml': null },
      ['the column n is removed'],
    ],
    [
      'a removed model',
      BOTH,
      { 'models/orders.sql': null, 'models/p.yml': null },
      ['its relation is dropped, with every column'],
    ],
    ['a column that a public model loses upstream', PUBLIC, { 'seeds/s.csv': 'id\n1\n' }, ['the column n is removed']],
  ])('is %s, and needs consent', async (_name, before, after, breaking) => {
    const project = applying(before);
    await project.apply();
    const contents = await project.contents();
    project.write(after);
    expect((await project.plan()).changes.find(({ name }) => name === 'orders')).toMatchObject({ breaking });
    await expect(project.apply({ allowBreaking: ['other'] })).rejects.toThrow('--allow-breaking orders');
    expect(await project.contents()).toEqual(contents);
    expect((await project.terrace('apply', '--allow-breaking', 'orders')).code).toBe(0);
    expect((await project.terrace('apply', '--allow-breaking', 'orders')).stdout).toContain(
      'Nothing in this plan needs',
    );
  });

  test('in a view that is not selected needs consent too', async () => {
    const project = applying(PUBLIC);
    await project.apply();
    project.write({ 'seeds/s.csv': 'id\n1\n' });
    await expect(project.apply({ select: ['s'] })).rejects.toThrow('--allow-breaking orders');
  });

  test('is avoided when a model gets versions, by keeping its plain name until there is consent', async () => {
    const project = applying(PUBLIC);
    await project.apply();
    project.write({ 'models/p.yml': 'models: [{name: orders, config: {access: public}, versions: [{v: 1}]}]' });
    await project.apply();
    expect((await project.planned()).orders).toMatch(/^keep: orders has versions now.*latest_version_pointer/);
    await project.apply({ allowBreaking: ['orders'] });
    expect(await project.relations()).not.toHaveProperty(['main.orders']);
  });

  test('that only the build can show fails the apply', async () => {
    const project = applying({ ...PUBLIC, 'models/between.sql': `{% do run_query('select 1') %} from ${ref('s')}` });
    await project.apply();
    project.write({ 'seeds/s.csv': 'id\n1\n' });
    expect((await project.planned()).orders).toContain('checked for breaking changes once it is built');
    await expect(project.apply()).rejects.toThrow(/the column n is removed[^]*--allow-breaking orders/);
    expect(await project.query('from orders')).toEqual([[1, 2]]);
    await project.apply({ allowBreaking: ['orders'] });
  });

  test.each<[string, Files, Files]>([
    ['an added column', BOTH, contracted({ id: 'int', n: 'int', more: 'int' })],
    ['another name for a type', BOTH, contracted({ id: 'integer', n: 'int4' })],
    ['a column of a model that promises nothing', { ...PUBLIC, 'models/p.yml': null }, { 'seeds/s.csv': 'id\n1\n' }],
    [
      'the removal of a deprecated model',
      contracted({ id: 'int' }, 'deprecation_date: 2020-01-01,'),
      { 'models/orders.sql': null, 'models/p.yml': null },
    ],
  ])('is not %s', async (_name, before, after) => {
    const project = applying(before);
    await project.apply();
    project.write(after);
    expect((await project.attempt()).success).toBe(true);
  });

  test('needs no consent in a new version, to which the plain name can point', async () => {
    const project = applying(BOTH);
    await project.apply();
    const versions = 'versions: [{v: 1}, {v: 2, columns: [{include: all, exclude: [n]}]}],';
    const yaml = contracted({ id: 'int', n: 'int' }, versions)['models/p.yml'] as string;
    project.write({
      'models/p.yml': yaml.replace('config: {', 'config: {latest_version_pointer: {enabled: true}, '),
      'models/orders.sql': null,
      'models/orders_v1.sql': BOTH['models/orders.sql']!,
      'models/orders_v2.sql': 'select 5 as id',
    });
    await project.apply();
    expect(await project.query('from orders, orders_v1')).toEqual([[5, 1, 1]]);
    expect(await project.planned()).toEqual({});
  });
});
