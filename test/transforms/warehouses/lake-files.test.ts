import { existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';
import { CASES, CLEAN, PEOPLE, type LakeCase } from './lake-cases.js';

function tableOf(name: string, { columns = PEOPLE, options, external, glob = '*.csv' }: LakeCase) {
  return {
    name,
    external: { location: `lake/${name}/${glob}`, options: { skip_leading_rows: 1, ...options }, ...external },
    columns: (columns ? columns.split(', ') : []).map((each) => ({
      name: each.split(' ')[0],
      data_type: each.split(' ')[1],
    })),
  };
}

const sourcesOf = (tables: object[]) => JSON.stringify({ sources: [{ name: 'lake', tables }] });

/** The survey is the same there. These take each way through the translation, and each kind of type. */
const REHEARSED = [
  'clean',
  'semicolons',
  'glob characters',
  'an odd file in a partition',
  'a glob that matches nothing',
  'a fraction in an integer',
  'more decimals than the type has',
  'days first',
  'a declared date order',
  'untyped zeros',
  'untyped odd files',
  'JSON money',
  'a nested JSON code',
];

describe.each([
  ['DuckDB', '', Object.entries(CASES)],
  ['a rehearsal', ', dialect: bigquery', REHEARSED.map((name) => [name, CASES[name]!] as [string, LakeCase])],
])('on %s', (_target, fields, cases) => {
  const found = new Map<string, { message?: string | undefined; rows?: unknown[]; isLive?: boolean }>();
  const logged: string[] = [];
  const cleanups: (() => void)[] = [];
  afterAll(() => cleanups.forEach((each) => each()));
  beforeAll(async () => {
    const files = cases.flatMap(([, each], index) =>
      Object.entries(each.files).map(([name, text]) => [`lake/t${index}/${name}`, text]),
    );
    const project = dbtProject(
      {
        ...Object.fromEntries(files),
        'models/s.yml': sourcesOf(cases.map(([, each], index) => tableOf(`t${index}`, each))),
      },
      {},
      (each) => cleanups.push(each),
    );
    const { results } = await project.run({
      connection: `{type: duckdb, path: shop.duckdb${fields}}`,
      onEvent: (event) => void (event.type === 'log' && logged.push(event.message)),
    });
    const instance = await DuckDBInstance.create(path.join(project.folder, 'shop.duckdb'));
    const connection = await instance.connect();
    await connection.run("set timezone = 'Asia/Tokyo'");
    const ask = async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJS();
    for (const [index, [name]] of cases.entries()) {
      const { status, message } = results.find((result) => result.name === `lake.t${index}`)!;
      found.set(name, { message });
      if (status !== 'success') continue;
      const rows = await ask(`select distinct coalesce(columns(*)::text, '∅') from lake.t${index}`).catch((error) => [
        [error],
      ]);
      const [view] = await ask(`select sql from duckdb_views() where view_name = 't${index}'`);
      found.set(name, {
        rows: rows.map((row) => row.join('|')).sort(),
        isLive: /\/\*\*\/\*(?!.*comment)/.test(String(view)),
      });
    }
    connection.closeSync();
    instance.closeSync();
  });

  test.each(cases)('%s', (name, { rows, error = [], isLive, says = [], omits }) => {
    const said = logged
      .filter((line) => line.includes(`lake.t${cases.findIndex(([each]) => each === name)}:`))
      .join('\n');
    for (const part of says) expect(said).toContain(part);
    if (omits) expect(said).not.toContain(omits);
    if (rows) expect(found.get(name)).toMatchObject({ rows, ...(isLive && { isLive }) });
    for (const part of error) expect(found.get(name)?.message ?? found.get(name)?.rows).toContain(part);
  });
});

function people(more: Partial<LakeCase> = {}) {
  return dbtProject({
    'models/s.yml': sourcesOf([tableOf('people', { files: {}, ...more })]),
    'models/m.sql': "{{ config(materialized='table') }} select * from {{ source('lake', 'people') }}",
  });
}

test('an apply follows odd files as they come, change and go, and a faulty one leaves all as it was', async () => {
  const project = people();
  const applied = async () => (await project.build({ command: 'apply' })).map(({ name }) => name);
  const ids = async (from: string) => (await project.query(`select id from ${from} order by id`)).flat();
  const store = path.join(project.folder, 'shop.duckdb.lake');
  project.write({ 'lake/people/a.csv': CLEAN });
  await applied();
  expect(existsSync(store)).toBe(false);

  project.write({ 'lake/people/b.csv': 'id;name;paid\n3;C;1\n' });
  const { output } = await project.terrace('apply');
  expect(output.match(/cloud warehouse would not do: lake\/people\/b.csv \(";" between columns\)/g)).toHaveLength(1);
  expect([await ids('m'), await applied()]).toEqual([[1, 2, 3], []]);

  project.write({ 'lake/people/b.csv': 'id;name;paid\n4;D;1\n', 'lake/people/c.csv': 'paid,name,id\n1,E,5\n' });
  for (const command of ['apply', 'build'] as const)
    await expect(project.build({ command })).rejects.toThrow('c.csv:1');
  expect([await ids('m'), await ids('lake.people')]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
  ]);

  project.write({ 'lake/people/c.csv': null });
  await applied();
  rmSync(store, { recursive: true });
  await applied();
  expect([await ids('m'), await ids('lake.people')]).toEqual([
    [1, 2, 4],
    [1, 2, 4],
  ]);

  project.write({ 'lake/people/b.csv': 'id;name;paid\n5;E;1\n', 'tests/t.sql': "from {{ ref('m') }} where id = 5" });
  expect((await project.run({ command: 'apply' })).success).toBe(false);
  expect(await ids('lake.people')).toEqual([1, 2, 4]);

  project.write({ 'lake/people/b.csv': null });
  await project.build();
  await project.build();
  expect([await ids('m'), readdirSync(store, { recursive: true })]).toEqual([[1, 2], [expect.any(String)]]);
});

test('an apply refuses a cut-off file that joins clean ones, also the second time', async () => {
  const project = people({ glob: '*.csv.gz' });
  project.write({ 'lake/people/a.csv.gz': gzipSync(CLEAN) });
  await project.build({ command: 'apply' });
  project.write({ 'lake/people/b.csv.gz': gzipSync(CLEAN).subarray(0, -4) });
  await expect(project.build({ command: 'apply' })).rejects.toThrow('cut off');
  await expect(project.build({ command: 'apply' })).rejects.toThrow('b.csv.gz');
  expect(await project.query('select count(*) from m')).toEqual([[2]]);
});

test.each(['', ', dialect: bigquery'])(
  'Parquet values are not rounded, and a missing column is said%s',
  async (fields) => {
    const cases = {
      fraction: ['id int64', '1.5::double as id'],
      money: ['paid numeric', '0.1234567891::decimal(18, 10) as paid'],
      mixed: ['', '1234567890123456789 as id', '1.0::double as id'],
      lacking: ['id int64, name string', "1 as id, {'name': 1} as s", "2.0::double as ID, 'B' as name"],
    };
    const tables = Object.entries(cases).map(([name, [columns]]) =>
      tableOf(name, { files: {}, columns: columns!, glob: '*.parquet' }),
    );
    const project = dbtProject({
      'models/s.yml': sourcesOf(tables),
      'profiles.yml': `shop: {target: dev, outputs: {dev: {type: duckdb, path: shop.duckdb${fields}}}}`,
      ...Object.fromEntries(Object.keys(cases).map((name) => [`lake/${name}/.keep`, ''])),
    });
    const copies = Object.entries(cases).flatMap(([name, [, ...selects]]) =>
      selects.map((select, index) => `copy (select ${select}) to '${project.folder}/lake/${name}/${index}.parquet'`),
    );
    await project.query(copies.join(';'));
    const { output } = await project.terrace('build');
    for (const value of ['1.5', '0.1234567891', '1234567890123456789'])
      expect(output).toMatch(new RegExp(`holds ${value}, which .* would round, in .*0.parquet`));
    expect(output).toContain('lacking/0.parquet has no column name');
    expect(await project.query('from lake.lacking')).toEqual([
      [1, null],
      [2, 'B'],
    ]);
  },
);
