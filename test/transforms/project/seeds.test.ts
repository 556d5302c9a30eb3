import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

const column = (...values: string[]) => `n,v\n${values.map((value, n) => `${n},${value}\n`).join('')}`;

/** Loads many seeds in one run. Each is a file's content, or that and its config. */
async function load(seeds: Record<string, string | Buffer | [string, string]>) {
  const entries = Object.entries(seeds).map(([name, seed]) => [name, ...(Array.isArray(seed) ? seed : [seed, '{}'])]);
  const project = dbtProject({
    ...Object.fromEntries(entries.map(([name, csv]) => [`seeds/${name}.csv`, csv])),
    'dbt_project.yml': `${PROJECT_YML}seeds:\n  shop:\n${entries.map(([name, , config]) => `    ${name}: ${config}\n`).join('')}`,
  });
  return { ...project, ...(await project.terrace('seed', '--threads', '1')) };
}

/** A column's values, its type, what is stored, and the seed's config. */
const TYPES: [string[], string, (string | null)[], string?][] = [
  [['1', '-2', ''], 'INTEGER', ['1', '-2', null]],
  [['1', '9223372036854775000'], 'BIGINT', ['1', '9223372036854775000']],
  [['1234567890123456789', '1e3'], 'BIGINT', ['1234567890123456789', '1000']],
  [['9223372036854775807'], 'DECIMAL(38,0)', ['9223372036854775807']],
  [['1', '2.5'], 'DOUBLE', ['1.0', '2.5']],
  [['1.234', '6.02e23', 'nan'], 'DOUBLE', ['1.234', '6.02e+23', 'nan']],
  [['12345678901234567.89'], 'DECIMAL(38,2)', ['12345678901234567.89']],
  [['1234567890123456800', '0.5'], 'DECIMAL(38,1)', ['1234567890123456800.0', '0.5']],
  [['1234567890123456789', '1e-3'], 'VARCHAR', ['1234567890123456789', '1e-3']],
  [['1234E5', '7'], 'VARCHAR', ['1234E5', '7']],
  [['123E456'], 'VARCHAR', ['123E456']],
  [['02134', '10001'], 'VARCHAR', ['02134', '10001']],
  [['02134'], 'INTEGER', ['2134'], '{+column_types: {V: integer}}'],
  [['+15551234567'], 'VARCHAR', ['+15551234567']],
  [['true', 'FALSE', 'null'], 'BOOLEAN', ['true', 'false', null]],
  [['2024-02-29'], 'DATE', ['2024-02-29']],
  [['2023-02-29'], 'VARCHAR', ['2023-02-29']],
  [['2024-01-31 10:00:00'], 'TIMESTAMP', ['2024-01-31 10:00:00']],
  [['2024-01-01T01:00:00.5+02:00'], 'TIMESTAMP', ['2023-12-31 23:00:00.5']],
  [['1', 'one'], 'VARCHAR', ['1', 'one']],
  [["it's $$ {{ x }} ${x} \\", '"two\nlines"'], 'VARCHAR', ["it's $$ {{ x }} ${x} \\", 'two\nlines']],
  [["'a'", "'b'", 'c'], 'VARCHAR', ["'a'", "'b'", 'c']],
  [["'a'"], 'VARCHAR', ["'a'"]],
  [["'a'", "''"], 'VARCHAR', ['a', null]],
  [["'a'", "''"], 'VARCHAR', ["'a'", "''"], `{+quote_character: '"'}`],
  [["'a, b'"], 'VARCHAR', ['a, b'], `{+quote_character: "'"}`],
  [['"a\\""b"', '"C:\\"'], 'VARCHAR', ['a\\"b', 'C:\\']],
  [['"say \\"hi\\", ok"'], 'VARCHAR', ['say "hi", ok']],
  [[' "a, b" ', '5" nails', ' c '], 'VARCHAR', ['a, b', '5" nails', ' c ']],

  [['"12,5"', '"1.234,75"', '3'], 'DOUBLE', ['12.5', '1234.75', '3.0']],
  [['"1,234.50"', '−7'], 'DOUBLE', ['1234.5', '-7.0']],
  [['"1\u00a0234,5"'], 'DOUBLE', ['1234.5']],
  [['"1,234"', '"1,234,567"'], 'INTEGER', ['1234', '1234567']],
  [['"1,234"', '"0,125"'], 'DOUBLE', ['1.234', '0.125']],
  [['"12.345.678.901.234.567,89"'], 'DECIMAL(38,2)', ['12345678901234567.89']],
  [['"1,234"'], 'VARCHAR', ['1,234']],
  [['"1,234"'], 'DOUBLE', ['1.234'], "{+decimal_separator: ','}"],
  [['"1,234"'], 'INTEGER', ['1234'], "{+decimal_separator: '.'}"],
  [['1.234'], 'INTEGER', ['1234'], "{+decimal_separator: ','}"],
  [['"12,5"', ' '], 'DECIMAL(9,2)', ['12.50', null], "{+column_types: {v: 'decimal(9,2)'}}"],
  [['"12,5"'], 'VARCHAR', ['12,5'], '{+column_types: {v: text}}'],
  [['"1,5"', '2.5'], 'VARCHAR', ['1,5', '2.5']],
  [['"3,1"', '"3,10"'], 'VARCHAR', ['3,1', '3,10']],
  [['192.168.100.200'], 'VARCHAR', ['192.168.100.200']],

  [['01/02/2024', '13/02/2024'], 'DATE', ['2024-02-01', '2024-02-13']],
  [['1/2/2024', '2/13/2024'], 'DATE', ['2024-01-02', '2024-02-13']],
  [['03.03.2024'], 'DATE', ['2024-03-03']],
  [['1/31/2024 12:05 AM', '2/1/2024 1:05:09 pm'], 'TIMESTAMP', ['2024-01-31 00:05:00', '2024-02-01 13:05:09']],
  [['01/02/2024'], 'VARCHAR', ['01/02/2024']],
  [['13/02/2024', '02/13/2024'], 'VARCHAR', ['13/02/2024', '02/13/2024']],
  [['31-Jan-24'], 'DATE', ['2024-01-31'], '{+date_order: dmy}'],
  [['31/01/2024 10:00 +00:00'], 'TIMESTAMP', ['2024-01-31 10:00:00'], '{+column_types: {v: timestamp}}'],
  [['1.2.24'], 'VARCHAR', ['1.2.24']],
  [['01/02/2024', '3/4/99'], 'DATE', ['2024-01-02', '1999-03-04'], '{+date_order: mdy}'],
  [
    ['31 Jan 2024', '2024/2/1', '2024-02-02'],
    'DATE',
    ['2024-01-31', '2024-02-01', '2024-02-02'],
    '{+column_types: {v: date}}',
  ],
];

test('a column has the type that keeps every one of its values', async () => {
  const project = await load(
    Object.fromEntries(TYPES.map(([values, , , config = '{}'], index) => [`s${index}`, [column(...values), config]])),
  );
  expect(project.code, project.output).toBe(0);
  const selects = TYPES.map((_, index) => `select ${index}, min(typeof(v)), list(v::text order by n) from s${index}`);
  const found = await project.query(`${selects.join(' union all ')} order by 1`);
  expect(found.map(([index, ...rest]) => [TYPES[index as number]![0], ...rest])).toEqual(
    TYPES.map((row) => row.slice(0, 3)),
  );
});

const CLEAN = 'id,name,price\n1,"Zoë,\n€",1.5\n2,“b”,20\n';
const SEMICOLONS = 'id;name;price\n1;"Zoë,\n€";1,5\n2;“b”;20\n';
const FORMS: Parameters<typeof load>[0] = {
  marked: `\ufeff${CLEAN}`,
  crlf: CLEAN.replace(/(?<!,)\n/g, '\r\n'),
  cr: CLEAN.replace(/(?<!,)\n/g, '\r'),
  utf16: Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  utf16_big: Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
  utf16_unmarked: Buffer.from(CLEAN, 'utf16le'),
  windows: Buffer.from('id,name,price\n1,"Zo\xeb,\n\x80",1.5\n2,\x93b\x94,20\n', 'latin1'),
  untidy: '\n id , name , "price" \n\n1,"Zoë,\n€", 1.5 \n  \n2,“b”,20',
  semicolons: SEMICOLONS,
  tabs: SEMICOLONS.replaceAll(';', '\t'),
  stated: `sep=;\n${SEMICOLONS}`,
  given: [SEMICOLONS.replaceAll(';', '~'), "{+delimiter: '~'}"],
  powershell: `#TYPE System.Object\r\n${CLEAN}`,
  whole: ['id;name;price\n1,000;"Zoë,\n€";1,5\n2;“b”;20\n', '{+column_types: {id: integer}}'],
  title: `Prices\n${CLEAN}`,
  padded_title: `Prices,,\n,,\n${CLEAN}`,
  details: `Prices, 2024\nExported;today\n\n${SEMICOLONS}`,
  given_header: [`"Best" prices,of,all\n${CLEAN}`, '{+header_line: 2}'],
};

test('however a table was saved, it is the same table', async () => {
  const project = await load(FORMS);
  expect(project.code, project.output).toBe(0);
  const names = Object.keys(FORMS);
  const selects = names.map((name) => `select '${name}', list(s order by id) from ${name} s`);
  const rows = [
    { id: 1, name: 'Zoë,\n€', price: 1.5 },
    { id: 2, name: '“b”', price: 20 },
  ];
  expect(Object.fromEntries(await project.query(selects.join(' union all ')))).toEqual(
    Object.fromEntries(names.map((name) => [name, rows])),
  );
});

/** Without the lines that count and time the steps. */
const said = (output: string) => output.replace(/^ *(\d+\/\d+ |Running |Done |Failed in ).*\n/gm, '');

test('what was not plain is said once, with its line', async () => {
  const project = await load({
    a_zero: column('10001', '02134', '00501'),
    b_late: column(...Array.from({ length: 20_000 }, (_, n) => String(n)), 'n/a'),
    c_commas: column('3', '"12,5"'),
    d_thousands: column('3', '"1,234"'),
    e_points: 'n;v\n1;1.234\n',
    f_beside_commas: 'n;v\n1,5;1.234\n',
    g_dates: column('01/01/2024', '01/02/2024'),
    h_both_orders: column('13/02/2024', '02/13/2024'),
    i_like_its_neighbour: 'n,v\n13/02/2024,01/02/2024\n',
    j_money: column('$5'),
    k_rounded: [column('1.5', '1.2345'), '{+column_types: {v: numeric}}'],
    k_short_double: [column('1234567890123456789'), '{+column_types: {v: double}}'],
    l_like_a_header: 'Report,Q1\nid,\n1,5\n2,6\n',
    l_pandas: ',a\n0,2024-01-31 10:00:00+02:00\n',
    l_title: 'Sales\n\na,b\nx,y\n',
    m_windows: Buffer.from('a\ncaf\xe9\n', 'latin1'),
    n_odd_rows: 'a,b\nx,y\n,\na,b\nTotal,\n',
    n_single_quotes: column("'a'", "'b'"),
    o_no_header: '1,x\n2,y\n',
    p_one_column: 'Sales\na;b\nx;y\n',
  });
  expect(said(project.output)).toMatchSnapshot();
  expect(project.code).toBe(0);
});

test('what cannot be read is refused with its line, and the earlier table stays', async () => {
  const faulty: Parameters<typeof load>[0] = {
    a_short: 'a,b\n"x\ny",2\n3\n',
    b_long: 'Title\n\na,b\n1,2\n3,4\n5,6,7\n',
    c_repeated: 'a,b, A\n1,2,3\n',
    d_open_quote: 'a,b\n1,"x\n2,y\n',
    e_lost_quote: 'a,b\n1,"x\n2,"y"\n',
    f_title_or_header: 'Sales,,\na,b,c\nx,y,z\n',
    f_years: 'Sales,,\nregion,2023,2024\nN,1,2\n',
    f_unnamed: 'country,\nFrance,unknown\nSpain,5\n',
    g_two_delimiters: 'a;b,c\n1;2,5\n',
    h_other_delimiter: ['a,b\n1,2\n', "{+delimiter: ';'}"],
    i_date: [column('01/02/2024'), '{+column_types: {v: date}}'],
    j_no_date: [column('01/13/2024'), '{+column_types: {v: date}, +date_order: dmy}'],
    k_number: [column('"1,234"'), '{+column_types: {v: double}}'],
    l_late: [column('1', '2', 'x'), '{+column_types: {v: integer}}'],
    l_too_large: [column('1', '99999999999'), '{+column_types: {v: integer}}'],
    m_mixed: Buffer.concat([Buffer.from('a\né\n'), Buffer.from('\xe9\n', 'latin1')]),
    n_workbook: 'PK\x03\x04\0',
    o_pointer: 'version https://git-lfs.github.com/spec/v1\nsize 1\n',
    p_cut_off: Buffer.from('\ufeffa\n1\n', 'utf16le').subarray(0, -1),
    q_empty: '\n',
    r_setting: ['a\n1\n', '{+date_order: dd/mm}'],
    s_endless: `a,b\n1,"${'x\n'.repeat(8_100_000)}`,
  };
  const names = Object.keys(faulty);
  const project = await load(faulty);
  expect(said(project.output)).toMatchSnapshot();
  expect(await project.relations()).toEqual({});

  const kept = names.filter((name) => /short|date|late/.test(name));
  const files = (csv: (name: string) => unknown) =>
    Object.fromEntries(kept.map((name) => [`seeds/${name}.csv`, csv(name)]));
  project.write(files(() => 'n\n1\n') as never);
  await project.build({ select: kept });
  project.write(files((name) => [faulty[name]].flat()[0]) as never);
  expect(Object.values(await project.statuses({ select: kept }))).toEqual(kept.map(() => 'error'));
  expect(await project.query(kept.map((name) => `from ${name}`).join(' union all '))).toEqual(kept.map(() => [1]));
});

test('a seed streams through a heap that is smaller than it', async () => {
  const rows = Array.from({ length: 5000 }, (_, n) => `${n},${'x'.repeat(16_000)}\n`);
  const project = dbtProject({ 'seeds/s.csv': `n,v\n${rows.join('')}` });
  const cli = path.resolve('dist/cli/main.js');
  const run = spawnSync(process.execPath, ['--max-old-space-size=56', cli, 'apply'], { cwd: project.folder });
  expect(run.status, String(run.stderr)).toBe(0);
  expect(await project.query('select count(distinct n), sum(length(v)) from s')).toEqual([[5000, 80_000_000]]);
});

test('a seed replaces its table, columns too', async () => {
  const project = await load({ s: 'a\n1\n' });
  project.write({ 'seeds/s.csv': 'b,c\n' });
  await project.build();
  expect(await project.query('select b, c from s')).toEqual([]);
});

test('in a seed of one column, a blank line before a row is a null, and those around the table are not', async () => {
  expect(await (await load({ s: '\nn\n1\n\n2\n\n' })).query('from s')).toEqual([[1], [null], [2]]);
});

test('a unit test reads its fixtures, and a seed that is given no rows, as a seed is read', async () => {
  const project = dbtProject({
    'seeds/s.CSV': 'Prices\n\nday;price\n31.01.2024;1,5\n',
    'models/m.sql': "select price, 'é' as note from {{ ref('s') }} where day = '2024-01-31'",
    'tests/fixtures/wanted.csv': Buffer.from('\ufeff price \tnote\r\n1.5\té\r\n', 'utf16le'),
    'models/m.yml': `unit_tests:
      - {name: u, model: m, given: [{input: "ref('s')"}], expect: {format: csv, fixture: wanted}}
      - {name: blank, model: m, given: [{input: "ref('s')"}], expect: {format: csv, rows: "price\\n\\n1.5"}}`,
  });
  expect(await project.statuses()).toEqual({ s: 'success', m: 'success', u: 'pass', blank: 'pass' });
});
