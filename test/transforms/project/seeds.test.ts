import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

async function load(csv: string | Buffer, config = '{}') {
  const project = dbtProject({ 'seeds/s.csv': csv, 'dbt_project.yml': `${PROJECT_YML}seeds: ${config}` });
  await project.build();
  return project;
}

test.each([
  [['1', '-2', ''], 'INTEGER', ['1', '-2', null]],
  [['1', '9223372036854775000'], 'BIGINT', ['1', '9223372036854775000']],
  [['9223372036854775807'], 'DECIMAL(38,0)', ['9223372036854775807']],
  [['1', '2.5'], 'DOUBLE', ['1.0', '2.5']],
  [['12345678901234567.89'], 'DECIMAL(38,2)', ['12345678901234567.89']],
  [['02134', '10001'], 'VARCHAR', ['02134', '10001']],
  [['true', 'FALSE', 'null'], 'BOOLEAN', ['true', 'false', null]],
  [['2024-02-29'], 'DATE', ['2024-02-29']],
  [['2023-02-29'], 'VARCHAR', ['2023-02-29']],
  [['2024-01-31 10:00:00'], 'TIMESTAMP', ['2024-01-31 10:00:00']],
  [['1', 'one'], 'VARCHAR', ['1', 'one']],
  [["it's $$ {{ x }} \\", '"two\nlines"'], 'VARCHAR', ["it's $$ {{ x }} \\", 'two\nlines']],
])('%j is %s', async (values, type, stored) => {
  const project = await load(`n,v\n${values.map((value, n) => `${n},${value}\n`).join('')}`);
  expect(await project.query('select typeof(v), v::text from s order by n')).toEqual(
    stored.map((text) => [type, text]),
  );
});

test.each([
  ['a byte-order mark and CRLF', '\ufeffid,name\r\n1,é\r\n'],
  ['UTF-16', Buffer.from('\ufeffid,name\n1,é\n', 'utf16le')],
  ['blank lines, padded headers and no final newline', '\n id , name \n\n1,é'],
])('%s', async (_name, csv) => {
  expect(await (await load(csv)).query('select id, name from s')).toEqual([[1, 'é']]);
});

test('column_types and delimiter are obeyed', async () => {
  const project = await load('zip;n\n02134;1\n', "{+delimiter: ';', +column_types: {zip: integer, n: string}}");
  expect(await project.query('from s')).toEqual([[2134, '1']]);
});

test('a seed replaces its table, columns too', async () => {
  const project = await load('a\n1\n');
  project.write({ 'seeds/s.csv': 'b,c\n' });
  await project.build();
  expect(await project.query('select b, c from s')).toEqual([]);
});

test('in a seed of one column, a blank line before a row is a null, and those around the table are not', async () => {
  const project = dbtProject({ 'seeds/s.csv': '\nn\n1\n\n2\n\n' });
  await project.build();
  expect(await project.query('from s')).toEqual([[1], [null], [2]]);
});
