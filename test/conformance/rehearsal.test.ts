import { expect, test } from 'vitest';
import { copyOfExample } from '../examples/turnstile-copy.js';
import { queryFile, terrace } from '../dbt-project.js';
import { writeFiles } from '../folders.js';
import { bench, incremental, ref, table, type Harness } from './bench.js';
import { duckDbHarness } from './duckdb-harness.js';
import { conformance } from './suite.js';

const harness: Harness = {
  ...duckDbHarness,
  target: (schema) => ({ ...duckDbHarness.target(schema), dialect: 'bigquery', project: 'shop-prod' }),
  excluded: { ...duckDbHarness.excluded, 'the strategy delete+insert': 'dbt has no such strategy for BigQuery' },
};

conformance('A rehearsal', harness);

const SOURCE = `sources: [{name: lake, database: shop-raw, tables: [{name: visits,
  external: {location: 'gs://shop-lake/web/*.csv', options: {format: csv, skip_leading_rows: 1}},
  columns: [{name: id, data_type: integer}, {name: seen, data_type: timestamp}]}]}]`;

test("a gs:// source is read from a folder, with BigQuery's types, and a new file is seen", async () => {
  const files = {
    'models/s.yml': SOURCE,
    'copies/web/1.csv': 'id,seen\n1,2024-01-07 23:30:00\n',
    'models/m.sql': table(
      `select id, extract(dayofweek from seen at time zone "Asia/Tokyo") as d, '{{ target.type }}' as t from \`shop-raw.lake.visits\` -- {{ source('lake', 'visits') }}`,
    ),
  };
  const project = bench(harness, files);
  expect((await project.terrace('apply')).output).toMatch(/models\/s.yml:1[^]*buckets: {shop-lake: /);
  project.retarget({ buckets: { 'gs://shop-lake': 'copies' } });
  await project.apply();
  expect([await project.rows('m'), await project.planned()]).toEqual([['1 2 bigquery'], {}]);
  project.write({ 'copies/web/2.csv': 'id,seen\n2,2024-01-07 01:00:00\n' });
  expect([await project.apply(), await project.rows('m')]).toEqual([['m'], ['1 2 bigquery', '2 1 bigquery']]);
});

test('what is not verified is named, at its line', async () => {
  const project = bench(harness, {
    'models/refused.sql': 'select 1 as id,\n  st_geogpoint(1, 2) as place',
    'models/warned.sql': "select farm_fingerprint('a') as h",
  });
  const { output } = await project.terrace('build');
  expect(output).toMatch(/st_geogpoint[^]*models\/refused.sql:2:3/i);
  expect(output).toMatch(/warn.*farm_fingerprint/i);
  expect(await project.relations()).toEqual({ warned: 'view' });
});

test("a header's function, a materialized view, a growing struct and a dataset's catalog work as on BigQuery", async () => {
  const project = bench(harness, {
    'models/t.sql': incremental(
      'select twice(2) as id, struct(1 as a, 3 as c) as s',
      "sql_header='create temp function twice(x int64) as (x * 2);'",
    ),
    'models/v.sql': `{{ config(materialized='materialized_view', cluster_by='id') }} select id from ${ref('t')}`,
    'models/listed.sql': `select column_name from {{ ref('t').information_schema('COLUMNS') }} where table_name = 't'`,
  });
  await project.build();
  project.write({
    'models/t.sql': incremental(
      'select 5 as id, struct(4 as a, 5 as b, 6 as c) as s',
      "on_schema_change='append_new_columns'",
    ),
  });
  await project.build();
  await project.apply();
  expect([
    await project.rows('t', 'distinct id, s.a, s.b, s.c'),
    await project.rows('v'),
    await project.rows('listed'),
  ]).toEqual([
    ['4 1 null 3', '5 4 5 6'],
    ['4', '5', '5'],
    ['id', 's'],
  ]);
});

test("a header's variables reach the model, the catalog is listed, and ingestion time is refused at its config", async () => {
  const project = bench(harness, {
    'models/t.sql': table(
      'select n, [struct(1.5 as a)] as s',
      "sql_header='declare n int64 default 1; if n = 1 then set n = 7; end if;'",
    ),
    'models/listed.sql': `select column_name, data_type from {{ ref('t').information_schema('COLUMNS') }} c
      join \`shop-prod\`.INFORMATION_SCHEMA.SCHEMATA on schema_name = c.table_schema where table_name = 't'`,
    'models/late.sql': `select current_date as d
      {{ config(materialized='table', partition_by={'field': 'd', 'time_ingestion_partitioning': true}) }}`,
  });
  const { output } = await project.terrace('build');
  expect(output).toMatch(/time_ingestion_partitioning[^]*models\/late.sql:2/);
  expect([await project.rows('t', 'n'), await project.rows('listed')]).toEqual([
    ['7'],
    ['n INT64', 's ARRAY<STRUCT<a FLOAT64>>'],
  ]);
});

test('the example reads its own files in a rehearsal', async () => {
  const cwd = copyOfExample();
  writeFiles(cwd, {
    'profiles.yml': 'turnstile: {target: t, outputs: {t: {type: duckdb, path: r.duckdb, dialect: bigquery}}}',
  });
  const { code, output } = await terrace(['apply'], { cwd });
  expect([code, /warning/i.test(output)], output).toEqual([0, false]);
  expect(await queryFile(`${cwd}/r.duckdb`, 'select sum(resets) from daily_ridership')).toEqual([[2]]);
});

test("a seed's decimals that the rehearsal cannot keep are warned of, once", async () => {
  const project = bench(harness, { 'seeds/s.csv': 'rate\n0.12345678901234567891\n0.22345678901234567891\n' });
  expect((await project.terrace('seed')).output.match(/rounds a seed's column rate/g)).toHaveLength(1);
});
