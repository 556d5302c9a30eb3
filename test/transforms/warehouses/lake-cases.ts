import { gzipSync } from 'node:zlib';

export interface LakeCase {
  /** By name in the table's own folder. */
  readonly files: Record<string, string | Buffer>;
  /** `name type` pairs. Empty for a table that declares none. */
  readonly columns?: string;
  readonly options?: Record<string, unknown>;
  readonly external?: Record<string, unknown>;
  readonly glob?: string;
  /** Each row's values as text, joined by bars. */
  readonly rows?: readonly string[];
  /** Parts of its error. */
  readonly error?: readonly string[];
  /** Parts of what the run says about it, and of what it must not say. */
  readonly says?: readonly string[];
  readonly omits?: string;
  /** Whether its view is the one that the declaration alone gives. */
  readonly isLive?: boolean;
}

export const PEOPLE = 'id int64, name string, paid numeric';
export const CLEAN = 'id,name,paid\n1,Zoë €,1.5\n2,"a, ""b""\nc",\n';
const FIRST = 'id,name,paid\n0,Al,2\n';
const ROWS = ['0|Al|2.000000000', '1|Zoë €|1.500000000', '2|a, "b"\nc|∅'];
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const many = (row: (index: number) => string) => Array.from({ length: 30_000 }, (_, index) => row(index)).join('\n');

const beside = (odd: string | Buffer, name = 'b.csv'): LakeCase => ({
  files: { 'a.csv': FIRST, [name]: odd },
  rows: ROWS,
});
const live = (odd: string): LakeCase => ({ ...beside(odd), isLive: true });
const refused = (odd: string | Buffer, ...error: string[]): LakeCase => ({
  files: { 'a.csv': FIRST, 'b.csv': odd },
  error,
});
const zipped = (odd: Buffer, ...error: string[]): LakeCase => ({
  files: { 'a.csv.gz': gzipSync(FIRST), 'b.csv.gz': odd },
  glob: '*.csv.gz',
  error: ['b.csv.gz', ...error],
});
const column = (type: string, values: string[], rest: Partial<LakeCase>): LakeCase => ({
  files: { 'a.csv': `n,v\n${values.map((value, index) => `${index},"${value}"\n`).join('')}` },
  columns: type && `n int64, v ${type}`,
  ...rest,
  ...(rest.rows && { rows: rest.rows.map((row, index) => `${index}|${row}`) }),
});
const json = (text: string | Buffer, rest: Partial<LakeCase>): LakeCase => ({
  files: { 'a.json': text },
  glob: '*.json',
  options: { skip_leading_rows: undefined },
  ...rest,
});
const untyped = (text: string, rest: Partial<LakeCase>): LakeCase => ({
  files: { 'a.csv': text },
  columns: '',
  ...rest,
});
const untypedJson = (text: string, rest: Partial<LakeCase>) => json(text, { columns: '', ...rest });
const MENGE = 'Nr;Menge\n1;1.234\n2;12.500\n3;800\n';
const POINT = ['column Menge holds 1.234', 'a.csv:2', 'decimal_separator'];
const LONG = '12345678901234567.89';
const OFFSET = '"2024-01-31T10:00:00+02:00"';
const ZOE = '{"id": 1, "name": "Zoë", "paid": 1.5}\n';
const ZOE_ROWS = ['1|Zoë|1.500000000'];

export const CASES: Record<string, LakeCase> = {
  'a first row that holds the names of columns': {
    files: { 'a.csv': 'C1,C2,C3\nhome,away,3\n' },
    columns: 'home string, away string, n int64',
    rows: ['home|away|3'],
  },
  'rows that are declared to be skipped': {
    files: { 'a.csv': 'id,name,paid\n9,Example,1\n0,Al,2\n' },
    options: { skip_leading_rows: 2 },
    rows: ['0|Al|2.000000000'],
    says: ['skips what looks like a row'],
  },
  clean: live(CLEAN),
  'a byte-order mark': live(`\ufeff${CLEAN}`),
  CRLF: live(CLEAN.replace(/(?<!")\n/g, '\r\n')),
  CR: live(CLEAN.replace(/(?<!")\n/g, '\r')),
  'no final newline': live(CLEAN.trimEnd()),
  'blank lines': live(`${CLEAN.replace('5\n', '5\n\n')}\n\n`),
  'spaces around headers': live(CLEAN.replace('id,name,paid', ' id , name ,paid  ')),
  'mixed line ends': beside(CLEAN.replace('\n', '\r\n')),
  'a blank first line': beside(`\n${CLEAN}`),
  'a line of spaces': beside(`${CLEAN}  \n`),
  'UTF-16': beside(utf16(CLEAN)),
  'Windows-1252': beside(Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')),
  semicolons: beside('id;name;paid\n1;Zoë €;1,5\n2;"a, ""b""\nc";\n'),
  tabs: beside('id\tname\tpaid\n1\tZoë €\t1.5\n2\t"a, ""b""\nc"\t\n'),
  'a sep= line': beside('sep=;\nid;name;paid\n1;Zoë €;1.5\n2;"a, ""b""\nc";\n'),
  'a title': beside(`Payments, May\n\n${CLEAN}`),
  'a padded title above other names': beside(CLEAN.replace('id,name,paid', 'Payments,,\nnr,who,sum')),
  'a repeated header': beside(CLEAN.replace('5\n', '5\nid,name,paid\n')),
  'an upper-case extension': beside(CLEAN, 'B.CSV'),
  'glob characters': beside(utf16(CLEAN), "été [1]?/it's *.csv"),
  "macOS's litter": { files: { 'a.csv': FIRST, 'b.csv': CLEAN, '._b.csv': Buffer.from([0, 5, 22, 7]) }, rows: ROWS },
  'an upper-case .GZ': {
    files: { 'a.csv.gz': gzipSync(FIRST), 'B.CSV.GZ': gzipSync(CLEAN) },
    glob: '*.csv.gz',
    rows: ROWS,
  },
  'an empty file': { files: { 'a.csv': FIRST, 'b.csv': CLEAN, 'c.csv': '' }, rows: ROWS, isLive: true },
  'a file without the title that the others have': {
    files: { 'a.csv': `Title\n${FIRST}`, 'b.csv': CLEAN },
    options: { skip_leading_rows: 2 },
    rows: ROWS,
  },
  'a line of units below the header': {
    files: { 'a.csv': 'id,name,paid\n-,-,EUR\n0,Al,2\n' },
    options: { skip_leading_rows: 2 },
    rows: ROWS.slice(0, 1),
    isLive: true,
  },
  'a title and no header': { files: { 'a.csv': 'Title\n0,Al,2\n' }, rows: ROWS.slice(0, 1), isLive: true },
  'an odd file in a partition': {
    files: { 'year=2023/a.csv': FIRST, 'year=2024/a.csv': utf16(FIRST) },
    external: { partitions: [{ name: 'year', data_type: 'int64' }] },
    rows: ['0|Al|2.000000000|2023', '0|Al|2.000000000|2024'],
  },
  'short rows that are allowed': {
    files: { 'a.csv': 'id,name,paid\n1,A\n', 'b.csv': utf16('id,name,paid\n2\n') },
    options: { allow_jagged_rows: true, null_marker: 'NA' },
    rows: ['1|A|∅', '2|∅|∅'],
  },
  'one column': { files: { 'a.csv': 'v\n1\n\n2\n\n' }, columns: 'v int64', rows: ['1', '2', '∅'] },
  'a file without the header that the others have': { ...beside(CLEAN.slice(13)), says: ['b.csv (rows from line 1)'] },
  'a blank line in place of the header': beside(CLEAN.slice(12)),
  'only a header': { files: { 'a.csv': FIRST, 'b.csv': CLEAN, 'c.csv': 'id,name,paid' }, rows: ROWS, isLive: true },
  'years in the header': {
    files: { 'a.csv': 'region,2023\nN,1\n' },
    columns: 'region string, sales int64',
    rows: ['N|1'],
    isLive: true,
    omits: 'may be a row',
  },
  'a file of text that may lack its header': {
    files: { 'a.csv': 'a,b\nx,y\n', 'b.csv': 'p,q\nx,y\n' },
    columns: 'a string, b string',
    rows: ['x|y'],
    says: ['may be a row', 'b.csv:1'],
  },

  'a lone file without a header': { files: { 'a.csv': '3,c,7\n4,d,8\n' }, error: ['a.csv:1', 'skip_leading_rows: 0'] },
  'a cut-off header': refused('id,na', 'b.csv:1', 'cut off'),
  'a header cut off in its last name': refused('id,name,pa', 'b.csv:1', 'cut off'),
  'a header cut off inside quotes': refused('"id","na', 'b.csv:1', 'cut off'),
  'a web page': refused('<html>403 Forbidden</html>', 'b.csv:1', 'not CSV'),
  'an error in JSON': refused('{"error":"rate limited"}', 'b.csv:1', 'not CSV'),
  'an error in words': refused('Too many requests\n', 'b.csv:1', 'no rows'),
  'a long row': refused('id,name,paid\n1,A,2\n2,B, Jr,3\n', 'b.csv:3', '4 field(s)'),
  'a long row that ends empty': refused('id,name,paid\n1,A,2\n2,B,3,\n', 'b.csv:3', '4 field(s)'),
  'a short row': refused('id,name,paid\n1,A\n', 'b.csv:2', '2 field(s)'),
  'an open quote': refused('id,name,paid\n1,"A,2\n2,B,3\n', 'b.csv:2', 'never closed'),
  'a duplicate header': refused('id,name,Name\n1,A,2\n', 'b.csv:1', 'twice'),
  'a column moved from its declared place': refused('paid,name,id\n1,A,2\n', 'b.csv:1', 'paid has moved'),
  'a column moved from its place in other files': {
    files: { 'a.csv': 'x,y\n1,2\n', 'b.csv': 'Y,X\n2,1\n', 'c.csv': 'x,y\n1,2\n' },
    columns: 'one int64, two int64',
    error: ['b.csv:1', 'Y has moved', 'a.csv has it as column 2'],
  },
  'another delimiter than the declared one': {
    ...refused('id;name;paid\n1;A;2\n', 'b.csv:2', 'field_delimiter'),
    options: { field_delimiter: ',' },
  },
  'two possible delimiters': {
    files: { 'a.csv': 'Ann;2,5\n' },
    columns: 'name string, paid numeric',
    options: { skip_leading_rows: 0 },
    error: ['a.csv:1', 'field_delimiter'],
  },
  'a gzip without its end': zipped(gzipSync(CLEAN).subarray(0, -4), 'cut off'),
  'an empty gzip': zipped(Buffer.alloc(0), 'empty'),
  'a gzip that is none': zipped(Buffer.from(CLEAN), 'not gzip'),
  'a glob that matches nothing': { files: {}, error: ['No file matches', '*.csv'] },
  'one of several uris that matches nothing': {
    files: { 'a.csv': FIRST },
    options: { uris: ['lake/t0/a.csv', 'lake/gone/*.csv'] },
    error: ['No file matches lake/gone/*.csv'],
  },

  'a fraction in an integer': column('int64', ['1', '1.5'], { error: ['a.csv:3', 'column v holds 1.5', 'data_type'] }),
  'more decimals than the type has': column('numeric', ['0.1234567891'], { error: ['a.csv:2', 'would round'] }),
  'the noise of a double': column('numeric', ['0.30000000000000004'], { rows: ['0.300000000'], isLive: true }),
  'an id in a float': column('float64', ['1234567890123456789'], { error: ['a.csv:2', 'would round'] }),
  'a word in a number': column('int64', ['1', 'x'], { error: ['a.csv:3', 'not a number'] }),
  'a code in a float': column('float64', ['12E345'], { error: ['a.csv:2', 'cannot hold'] }),
  booleans: column('bool', ['Y', 'no', 'TRUE', '0'], { rows: ['true', 'false', 'true', 'false'], isLive: true }),
  'a padded boolean': column('bool', [' true'], { rows: ['true'] }),
  'a word in a boolean': column('bool', ['true', 'maybe'], { error: ['a.csv:3', 'not true or false'] }),
  'a word in a time': column('time', ['10:00', 'noon'], { error: ['a.csv:3', 'not a time'] }),
  'a day that the calendar lacks': column('date', ['2024-02-29', '2023-02-29'], { error: ['a.csv:3', 'not a date'] }),
  'an instant without a zone': column('timestamptz', ['2024-01-31T10:00:00Z', '2024-01-31 10:00', '2024-01-31'], {
    rows: ['2024-01-31 19:00:00+09', '2024-01-31 19:00:00+09', '2024-01-31 09:00:00+09'],
  }),
  'points between semicolons': {
    files: { 'a.csv': MENGE },
    columns: 'Nr int64, Menge numeric',
    options: { field_delimiter: ';' },
    rows: ['1|1.234000000', '2|12.500000000', '3|800.000000000'],
    says: POINT,
    isLive: true,
  },
  'untyped points between semicolons': untyped(MENGE, { rows: ['1|1.234', '2|12.5', '3|800.0'], says: POINT }),
  'a point that another file proves': {
    files: { 'a.csv': 'n;v\n1;1.234\n', 'b.csv': 'n;v\n2;1.5\n' },
    columns: 'n int64, v float64',
    options: { field_delimiter: ';' },
    rows: ['1|1.234', '2|1.5'],
    omits: 'decimal_separator',
  },
  'decimal commas': column('float64', ['1,234', '1.000,5'], { rows: ['1.234', '1000.5'] }),
  thousands: column('int64', ['1,234', '1,234,567'], { rows: ['1234', '1234567'] }),
  'a comma that may be either': column('float64', ['1,234'], {
    error: ['a.csv:2', '1234 or 1.234', 'decimal_separator'],
  }),
  'a declared decimal separator': column('float64', ['1.234'], {
    options: { decimal_separator: ',' },
    rows: ['1234.0'],
  }),
  'days first': column('date', ['01/02/2024', '13/02/2024'], { rows: ['2024-02-01', '2024-02-13'] }),
  'day or month': column('date', ['01/02/2024'], { error: ['a.csv:2', 'column v', 'date_order'] }),
  'an order that another file proves': {
    files: { 'a.csv': 'v\n01/02/2024\n', 'b.csv': 'v\n13/02/2024\n' },
    columns: 'v date',
    rows: ['2024-02-01', '2024-02-13'],
  },
  'a point beside files with decimal commas': {
    files: { 'a.csv': 'n;v\n1;1.234\n', 'b.csv': 'n;v\n2;1.234,5\n' },
    columns: 'n int64, v float64',
    options: { field_delimiter: ';' },
    error: ['a.csv:2', 'decimal_separator'],
  },
  'untyped text that looks like a number in one file': {
    files: { 'a.csv': 'n,v\n1,"1,2"\n', 'b.csv': 'n,v\n2,"1,234"\n', 'c.csv': 'n,v\n3,"a,b"\n' },
    columns: '',
    rows: ['1|1,2', '2|1,234', '3|a,b'],
  },
  'rows above a header with the declared names': {
    files: { 'a.csv': 'nr,who,sum\n0,Al,2\nid,name,paid\n1,B,2\n' },
    error: ['a.csv:3', 'holds id'],
  },
  'short rows and a quoted newline': {
    files: { 'a.csv': CLEAN + '3\n' },
    options: { allow_jagged_rows: true },
    rows: [...ROWS.slice(1), '3|∅|∅'],
  },
  'another line end inside the first row': {
    files: { 'a.csv': '1,"a\r\nb",\n2,c,\n' },
    options: { skip_leading_rows: 0 },
    rows: ['1|a\r\nb|∅', '2|c|∅'],
  },
  'a short year': column('date', ['01/02/24'], { error: ['a.csv:2', 'date_order'] }),
  'a declared date order': column('datetime', ['1/2/24 3:04 PM'], {
    options: { date_order: 'mdy' },
    rows: ['2024-01-02 15:04:00'],
  }),

  'untyped and clean': column('', ['1.5', '2'], { rows: ['1.5', '2.0'], isLive: true }),
  'untyped zeros': column('', ['-012', '3'], { rows: ['-012', '3'] }),
  'untyped ids': column('', ['9999999999999999999'], { rows: ['9999999999999999999'] }),
  'untyped money': column('', ['1234567890123456.78', '1'], { rows: ['1234567890123456.78', '1.00'] }),
  'untyped decimal commas': column('', ['1,5'], { rows: ['1.5'] }),
  'untyped signs and decimal commas': column('', ['-1,50', '+1.000,00'], { rows: ['-1.5', '1000.0'] }),
  'untyped codes with an E': column('', ['123456', '12E345'], {
    rows: ['123456', '12E345'],
    says: ['as text, since it holds 12E345'],
  }),
  'untyped letters': untyped('a,b,c\nF,yes,true\nF,no,False\n', { rows: ['F|no|false', 'F|yes|true'] }),
  'untyped infinity': column('', ['inf'], { rows: ['inf'], says: ['floating-point numbers, since it holds inf'] }),
  'untyped times with and without a zone': column('', ['2024-01-31T10:00:00Z', '2024-01-31 10:00:00'], {
    rows: ['2024-01-31 19:00:00+09', '2024-01-31 19:00:00+09'],
  }),
  'untyped times beside a retyped column': untyped(`id,t,d,c\n${LONG},${OFFSET},2024/01/31,01-02-03\n`, {
    rows: [`${LONG}|2024-01-31 17:00:00+09|2024-01-31|01-02-03`],
  }),
  'an untyped title above years': untyped('Sales by year,,\nregion,2023,2024\nN,1,2\n', {
    error: ['a.csv:1', 'skip_leading_rows: 2'],
  }),
  'an untyped title as wide as the header': untyped('Report,Q1 2024\nid,amt\n1,5\n', {
    says: ['a.csv:2', 'skip_leading_rows: 2'],
  }),
  'an untyped gap in the first row': untyped('id,amt\na,N/A\nb,5\n', {
    rows: ['a|N/A', 'b|5'],
    omits: 'skip_leading_rows',
  }),
  'an untyped comma that may be either': column('', ['1,234'], { error: ['a.csv:2', 'decimal_separator'] }),
  'untyped addresses': column('', ['192.168.100.200'], { rows: ['192.168.100.200'], isLive: true }),
  'untyped months first': column('', ['01/02/2024', '01/13/2024'], { rows: ['2024-01-02', '2024-01-13'] }),
  'untyped day or month': column('', ['01/02/2024'], { error: ['a.csv:2', 'date_order'] }),
  'untyped odd files': {
    files: { 'a.csv': FIRST, 'b.csv': utf16('Report\n\nid;name;paid\n1;B;1,5\n'), '0.csv': '' },
    columns: '',
    rows: ['0|Al|2.0', '1|B|1.5'],
  },
  'untyped columns in another order': {
    files: { 'a.csv': 'a,b\n1,2\n', 'b.csv': 'b,a\n4,3\n' },
    columns: '',
    rows: ['1|2', '3|4'],
    isLive: true,
  },
  'untyped other columns': {
    files: { 'a.csv': 'a,b\n1,2\n', 'b.csv': 'a,c\n3,4\n' },
    columns: '',
    error: ['b.csv:1', 'other columns'],
  },
  'an untyped row that starts with #': { files: { 'a.csv': 'a,b\n#1,2\n3,4\n' }, columns: '', rows: ['#1|2', '3|4'] },
  'a late fraction and a late zero': {
    files: { 'a.csv': `a,b\n${many(() => '1,1')}\n1.5,02134\n` },
    columns: '',
    rows: ['1.0|1', '1.5|02134'],
  },

  'clean JSON': json(`${ZOE.replace('}', ', "more": [{"a": "}"}]}')}\r\n`, { rows: ZOE_ROWS, isLive: true }),
  'JSON with a byte-order mark': json(`\ufeff${ZOE}`, { rows: ZOE_ROWS }),
  'JSON in UTF-16 with CR': json(utf16(ZOE.replace('\n', '\r').repeat(2)), { rows: ZOE_ROWS }),
  'JSON keys in another case': json(ZOE.replace('name', 'Name'), { rows: ZOE_ROWS }),
  'JSON money': json('{"name": 1.10, "paid": 1234567890123456.78}', { rows: ['∅|1.10|1234567890123456.780000000'] }),
  'untyped JSON money': json('{"a": 1234567890123456.78, "b": "02134"}\n{"a": 0.1}', {
    columns: '',
    rows: ['0.10|∅', '1234567890123456.78|02134'],
  }),
  'a late JSON key and fraction': json(`${many(() => '{"a":1}')}\n{"a":1.5,"b":"x"}`, {
    columns: '',
    rows: ['1.0|∅', '1.5|x'],
  }),
  'a JSON offset': untypedJson(`{"t":${OFFSET}}`, { rows: ['2024-01-31 08:00:00'] }),
  'JSON offsets beside a retyped column': untypedJson(`{"t":${OFFSET},"id":${LONG},"o":{"l":[${OFFSET}]}}\n{}`, {
    rows: [`2024-01-31 08:00:00|${LONG}|{'l': ['2024-01-31 08:00:00']}`, '∅|∅|∅'],
    says: [`exact decimals, since it holds ${LONG}`],
  }),
  'a late JSON date among times': untypedJson(`${many(() => '{"t":"2024-01-31 10:00:00"}')}\n{"t":"2024-01-31"}`, {
    rows: ['2024-01-31 00:00:00', '2024-01-31 10:00:00'],
  }),
  'JSON keys in any order': json(`${ZOE}{"paid":1.5,"x":{"id":2},"name":"Zoë","id":1}`, {
    rows: ZOE_ROWS,
    isLive: true,
  }),
  'clean nested JSON': untypedJson('{"o":{"a":1,"l":[{"b":1.5}]}}', {
    rows: ["{'a': 1, 'l': [{'b': 1.5}]}"],
    isLive: true,
  }),
  'nested JSON money': untypedJson(`{"o":{"m":${LONG},"a \\"b":1}}`, { rows: [`{'m': ${LONG}, 'a "b': 1}`] }),
  'a JSON id among fractions': untypedJson('{"l":[9007199254740993,1.5]}', { rows: ['[9007199254740993.0, 1.5]'] }),
  'a nested JSON code': untypedJson('{"o":{"d":"01-02-03"}}', { rows: ["{'d': 01-02-03}"] }),
  'a JSON number beyond a double': untypedJson('{"a":1e400}', { rows: ['1e400'] }),
  'a late nested key and fraction': untypedJson(`${many(() => '{"o":{"a":1}}')}\n{"o":{"a":1.5,"b":"x"}}`, {
    rows: ["{'a': 1.0, 'b': NULL}", "{'a': 1.5, 'b': x}"],
  }),
  'money in a JSON map': untypedJson(
    Array.from({ length: 300 }, (_, index) => `{"o":{"k${index}":${index ? 'null' : LONG}}}`).join('\n'),
    {
      says: [`since it holds ${LONG}`],
      rows: Array.from({ length: 300 }, (_, index) => `{k${index}=${index ? 'NULL' : LONG}}`).sort(),
    },
  ),
  'a declared JSON array': json('{"l":[1, 2]}', { columns: 'l bigint[]', rows: ['[1, 2]'], isLive: true }),
  'a fraction in a declared JSON array': json('{"l":[1,1.5]}', {
    columns: 'l bigint[]',
    error: ['a.json:1', 'would round'],
  }),
  'a code in a declared array of dates': json('{"l":["01-02-03"]}', {
    columns: 'l date[]',
    error: ['a.json:1', 'not a date'],
  }),
  'a word in a JSON boolean': json('{"b":true}\n{"b":"maybe"}', {
    columns: 'b bool',
    error: ['a.json:2', 'not true or false'],
  }),
  'an array in a JSON number': json('{"id":[1]}', { error: ['a.json:1', 'not a number'] }),
  'a repeated JSON key': json(`${ZOE.repeat(30)}{"id":1,"id":2}`, { error: ['a.json:31', 'key id twice'] }),
  'a repeated untyped JSON key': untypedJson('{"a":1,"a":2}', { error: ['a.json:1', 'key a twice'] }),
  'a repeated nested JSON key': untypedJson('{"o":{"a":1,"a":2}}', { error: ['a.json:1', 'key a twice'] }),
  'a JSON fraction in an integer': json(`${ZOE}{"id": 1.5}`, { error: ['a.json:2', 'column id holds 1.5'] }),
  'a cut-off JSON line': json(`${ZOE}{"id": 1`, { error: ['a.json:2', 'not valid JSON'] }),
  'a JSON array': json(`[${ZOE}]`, { error: ['a.json:1', 'one whole object on each line'] }),
};
