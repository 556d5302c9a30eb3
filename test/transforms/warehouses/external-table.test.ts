import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { dbtProject } from '../../dbt-project.js';
import type { Files } from '../../folders.js';

const COLUMNS = '[{name: id, data_type: int64}, {name: name, data_type: string}]';

function lake(external: string, files: Files, columns = COLUMNS) {
  return dbtProject({
    'models/s.yml': `sources: [{name: lake, tables: [{name: people, external: ${external}, columns: ${columns}}]}]`,
    'models/m.sql': "{{ config(materialized='table') }} select * from {{ source('lake', 'people') }}",
    ...files,
  });
}
const CSV = "{location: 'lake/*.csv.gz', options: {skip_leading_rows: 1}}";

test('CSV files are read by position, whatever their headers say', async () => {
  const project = lake(CSV, {
    'lake/a.csv.gz': gzipSync('ID,Name\n1,"Ann, ""A"""\n'),
    'lake/b.csv.gz': gzipSync(',who   \r\n0002  ,\r\n'),
  });
  await project.build({ command: 'run', select: ['m'] });
  expect(await project.query('from m order by id')).toEqual([
    [1, 'Ann, "A"'],
    [2, null],
  ]);
});

test.each([
  [
    'a delimiter, a title and a null marker',
    "{location: a.csv, options: {field_delimiter: ';', skip_leading_rows: 2, null_marker: NA}}",
    { 'a.csv': 'People\nid;name\n1;NA\n' },
    [1, null],
  ],
  ['no header', '{location: a.csv}', { 'a.csv': '1,Ann\n' }, [1, 'Ann']],
  ['JSON lines', '{location: a.json}', { 'a.json': '{"name": "Ann", "id": 1}\n' }, [1, 'Ann']],
  [
    'brackets and quotes in a folder name',
    `{location: "it's [1]?/*.csv"}`,
    { "it's [1]?/a.csv": '1,Ann\n', "it's 1x/a.csv": '2,Bo\n' },
    [1, 'Ann'],
  ],
  [
    'partition folders',
    "{location: 'lake/*.csv', partitions: [{name: year, data_type: int}]}",
    { 'lake/year=2024/a.csv': '1,Ann\n' },
    [1, 'Ann', 2024],
  ],
  ['a star over subfolders', "{location: 'lake/*.csv'}", { 'lake/2024/01/a.csv': '1,Ann\n' }, [1, 'Ann']],
  [
    'a star after a partition key',
    "{location: 'lake/year=*', options: {format: csv}, partitions: [{name: year, data_type: int}]}",
    { 'lake/year=2024/a.csv': '1,Ann\n' },
    [1, 'Ann', 2024],
  ],
])('%s', async (_name, external, files, row) => {
  const project = lake(external, files);
  await project.build();
  expect(await project.query('from m')).toEqual([row]);
});

test('Parquet files give their own columns when none is typed', async () => {
  const project = lake('{location: a.parquet}', {}, '[{name: id}]');
  await project.query(`copy (select 1 as id, 'Ann' as name) to '${path.join(project.folder, 'a.parquet')}'`);
  await project.build();
  expect(await project.query('select name, id from m')).toEqual([['Ann', 1]]);
});

test.each([
  ['a value of the wrong type', { 'lake/b.csv.gz': gzipSync('id,name\nx,Bo\n') }, 'b.csv.gz'],
  ['a missing column', { 'lake/b.csv.gz': gzipSync('id\n2\n') }, 'b.csv.gz'],
  ['no files', { 'lake/a.csv.gz': null }, 'lake/*.csv.gz'],
])('%s is an error that names the file, and the earlier table stays', async (_name, files, named) => {
  const project = lake(CSV, { 'lake/a.csv.gz': gzipSync('id,name\n1,Ann\n') });
  await project.build();
  project.write(files);
  const { code, output } = await project.terrace('build');
  expect([code, output]).toEqual([1, expect.stringContaining(named)]);
  expect(await project.query('from m')).toEqual([[1, 'Ann']]);
});

test("a table that stands in the external table's place is kept", async () => {
  const project = lake(CSV, {});
  await project.query('create schema lake; create table lake.people as select 7 as id');
  expect(await project.statuses()).toEqual({ 'lake.people': 'warn', m: 'success' });
  expect(await project.query('from m')).toEqual([[7]]);
});

test.each([
  ['integer', '3000000000', '3000000000'],
  ['numeric', '0.000412345', '0.000412345'],
  ['float', '0.1234567890123', '0.1234567890123'],
  ['timestamp', '2024-01-01 10:00:00+02:00', '2024-01-01 08:00:00'],
  ['timestamp', '2024-01-01T10:00:00.5Z', '2024-01-01 10:00:00.5'],
  ['timestamp', '2024-01-01 10:00:00 UTC', '2024-01-01 10:00:00'],
  ['timestamp', '2024-01-01 10:00:00', '2024-01-01 10:00:00'],
  ['timestamp', '', null],
])('the %s %s loses nothing', async (type, written, read) => {
  const columns = `[{name: n, data_type: int}, {name: v, data_type: ${type}}]`;
  const project = lake('{location: a.csv}', { 'a.csv': `1,${written}\n` }, columns);
  await project.build({ connection: '{type: duckdb, path: shop.duckdb, settings: {TimeZone: Asia/Tokyo}}' });
  expect(await project.query('select v::text from m')).toEqual([[read]]);
});

test.each([
  ['a.csv', 'soon\n'],
  ['a.json', '{"v": "soon"}\n'],
])('a bad timestamp in %s is named with its file', async (file, text) => {
  const project = lake(`{location: ${file}}`, { [file]: text }, '[{name: v, data_type: timestamp}]');
  await expect(project.build()).rejects.toThrow(`holds soon, which is not a timestamp, in ${project.folder}/${file}`);
});

test('Avro is refused', async () => {
  await expect(lake('{location: a.avro}', {}).build({ command: 'apply' })).rejects.toThrow(
    'A DuckDB target cannot read Avro files',
  );
});
