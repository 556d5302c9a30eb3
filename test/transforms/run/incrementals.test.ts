import { describe, expect, test } from 'vitest';
import { batchesIn, batchingOf } from '../../../transforms/plan/batches.js';
import { Config } from '../../../transforms/project/settings/config.js';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

const model = (config: string, sql: string) => ({
  'models/m.sql': `{{ config(materialized='incremental', ${config}) }}\n${sql}`,
});
const ROWS = "from (values {{ var('rows', '(0, 0)') }}) as given(k, v)";
const rows = (text: string) => ({ vars: JSON.stringify({ rows: text }) });

describe('insert_overwrite', () => {
  test.each([
    ["partition_by='k'", "(1, 'a'), (2, 'b'), (null, 'c')", "(2, 'd'), (null, 'e')", 'a d e'],
    ["partition_by=['k', 'v']", "(1, 'a'), (1, 'b')", "(1, 'b'), (2, 'a')", 'a a b'],
    [
      "partition_by={'field': 'k', 'data_type': 'date', 'granularity': 'month'}",
      "(date '2024-01-05', 'a'), (date '2024-02-05', 'b')",
      "(date '2024-02-20', 'c')",
      'a c',
    ],
    [
      "partition_by={'field': 'k', 'data_type': 'int64', 'range': {'start': 0, 'end': 99, 'interval': 10} }",
      "(9, 'a'), (10, 'b')",
      "(19, 'c')",
      'a c',
    ],
    ["partition_by='k', partitions=['1', '2']", "(1, 'a'), (2, 'b'), (3, 'c')", "(2, 'd')", 'c d'],
    ['alias=none', "(1, 'a'), (2, 'b')", "(3, 'c')", 'c'],
  ])('with %s replaces whole partitions', async (config, first, second, left) => {
    const project = dbtProject(model(`incremental_strategy='insert_overwrite', ${config}`, ROWS));
    await project.build(rows(first));
    await project.build(rows(second));
    expect((await project.query('select v from m order by v')).join(' ')).toBe(left);
  });
});

describe.each(["incremental_strategy='merge', unique_key=['k', 'v']", "unique_key=['k', 'v']", "unique_key='k'"])(
  'a null in the key, with %s',
  (config) => {
    const twice = async (flags: string) => {
      const project = dbtProject({
        ...model(config, "select null::int as k, 'a' as v"),
        'dbt_project.yml': PROJECT_YML + flags,
      });
      await project.build();
      const { stdout } = await project.terrace('run');
      return [(await project.query('from m')).length, stdout.includes('have a null in their key')];
    };
    test('is added again, with a warning', async () => expect(await twice('')).toEqual([2, true]));
    test("matches under dbt's flag", async () =>
      expect(await twice('flags: {enable_truthy_nulls_equals_macro: true}')).toEqual([1, false]));
  },
);

test('a row is replaced in a table that has a unique index', async () => {
  const project = dbtProject(model("unique_key='k', indexes=[{'columns': ['k'], 'unique': true}]", ROWS));
  await project.build(rows("(1, 'a')"));
  await project.build(rows("(1, 'b')"));
  expect(await project.query('from m')).toEqual([[1, 'b']]);
});

test('a merge names a column to update that the model lacks', async () => {
  const project = dbtProject(model("incremental_strategy='merge', unique_key='k', merge_update_columns=['vv']", ROWS));
  await project.build();
  expect((await project.run()).results[0]!.message).toMatch(/update 'vv', which is not a column[^]*Did you mean 'v'/);
});

test.each([
  "unique_key='k', merge_clauses={'when_matched': [{'action': 'update'}]}",
  "unique_key='k', merge_clauses={'when_not_matched': [{'action': 'insert', 'mode': 'star'}]}",
  "merge_on_using_columns=['k']",
])('a merge with %s both updates and adds', async (config) => {
  const project = dbtProject(model(`incremental_strategy='merge', ${config}`, ROWS));
  await project.build(rows("(1, 'a')"));
  await project.build(rows("(1, 'b'), (2, 'c')"));
  expect((await project.query('select v from m order by k')).join()).toBe('b,c');
});

test("'partitions' with no 'partition_by' is refused", async () => {
  const project = dbtProject(model("incremental_strategy='insert_overwrite', partitions=['1']", ROWS));
  expect((await project.terrace('apply')).stderr).toContain("Set 'partition_by'");
});

describe('microbatch', () => {
  const windows = (settings: object, now: string, request = {}) => {
    const at = { source: { path: '', text: '' }, offset: 0 };
    const given = { event_time: 't', begin: '2023-12-30 05:00:00', batch_size: 'day', ...settings };
    const config = new Config(Object.entries(given).map(([key, value]) => ({ key, value, at })));
    const { first, later, grain } = batchingOf(config, request, new Date(now));
    return [first, later].map((range) => batchesIn(range, grain).map(({ start }) => start.toISOString().slice(0, 13)));
  };

  test('starts at begin, and later at its lookback', () => {
    expect(windows({}, '2024-01-01T10:00Z')).toEqual([
      ['2023-12-30T00', '2023-12-31T00', '2024-01-01T00'],
      ['2023-12-31T00', '2024-01-01T00'],
    ]);
    expect(windows({ batch_size: 'month', lookback: 0 }, '2024-01-31T10:00Z')).toEqual([
      ['2023-12-01T00', '2024-01-01T00'],
      ['2024-01-01T00'],
    ]);
    const asked = { eventTimeStart: '2020-02-29 22:30:00', eventTimeEnd: '2020-03-01' };
    expect(windows({ batch_size: 'hour' }, '2024-01-01T10:00Z', asked)[1]).toEqual(['2020-02-29T22', '2020-02-29T23']);
  });

  const FILES = {
    'models/events.sql':
      "{{ config(event_time='t') }} select timestamp '2024-01-01' + to_hours(12 * n) as t from range(6) as r(n)",
    ...model(
      "incremental_strategy='microbatch', event_time='t', begin='2024-01-01', batch_size='day'",
      "select t, {{ var('round') }} as round from {{ ref('events') }} where {{ 'absent' if model.batch and model.batch.id == var('broken', '') else true }}",
    ),
    'models/after.sql': "from {{ ref('m') }}",
  };
  const span = (start: string) => ['--event-time-start', start, '--event-time-end', '2024-01-04'];
  const rounds = async (project: ReturnType<typeof dbtProject>) =>
    (await project.query('select round from m order by t')).join('');

  test("a batch leaves its neighbours' rows, those on the boundary too", async () => {
    const project = dbtProject(FILES);
    await project.terrace('run', '--vars', '{round: 1}', ...span('2024-01-01'));
    await project.terrace(
      'run',
      '--vars',
      '{round: 2}',
      '--event-time-start',
      '2024-01-02',
      '--event-time-end',
      '2024-01-03',
    );
    expect(await rounds(project)).toBe('112211');
  });

  test('a failed batch keeps its old rows, and retry runs it alone', async () => {
    const project = dbtProject(FILES);
    await project.terrace('run', '--vars', '{round: 1}', ...span('2024-01-01'));
    const failed = await project.terrace('run', '--vars', '{round: 2, broken: "20240102"}', ...span('2024-01-01'));
    expect([failed.code, await rounds(project)]).toEqual([1, '221122']);
    expect(failed.stdout).toMatch(/PART +incremental main.m[^]*skip +view +main.after[^]*Batch 20240102/);
    const retried = await project.terrace('retry', '--vars', '{round: 3}');
    expect([retried.code, await rounds(project)]).toEqual([0, '223322']);
  });

  test('a retry that fails, or never reaches the model, forgets no batch and refreshes nothing again', async () => {
    const project = dbtProject(FILES);
    const broken = ['--vars', '{round: 1, broken: "20240102"}'];
    await project.terrace('run', '--full-refresh', ...broken, ...span('2024-01-01'));
    expect((await project.terrace('retry')).code).toBe(1);
    project.write({ 'dbt_project.yml': `${PROJECT_YML}on-run-start: select absent` });
    expect((await project.terrace('retry')).code).toBe(1);
    project.write({ 'dbt_project.yml': PROJECT_YML });
    expect([(await project.terrace('retry', '--vars', '{round: 2}')).code, await rounds(project)]).toEqual([
      0,
      '112211',
    ]);
  });

  test("an 'event_time' that is no column builds nothing", async () => {
    const project = dbtProject({
      'models/m.sql': FILES['models/m.sql'].replace("event_time='t'", "event_time='tt'"),
      'models/events.sql': FILES['models/events.sql'],
    });
    const { stdout } = await project.terrace('run', '--vars', '{round: 1}', ...span('2024-01-01'));
    expect(stdout).toMatch(/'event_time' names 'tt'.*\n {2}at models\/m.sql:1/);
    expect(await project.relations()).toEqual({ 'main.events': 'view' });
  });

  test('a start needs an end', async () => {
    const { code, stderr } = await dbtProject(FILES).terrace('run', '--event-time-start', '2024-01-01');
    expect([code, stderr]).toEqual([2, expect.stringContaining('go together')]);
  });
});
