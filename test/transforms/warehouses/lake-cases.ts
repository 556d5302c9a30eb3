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
const ZOE = '{"id": 1, "name": "Zoë", "paid": 1.5}\n';
const ZOE_ROWS = ['1|Zoë|1.500000000'];

export const CASES: Record<string, LakeCase> = {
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
  'a JSON fraction in an integer': json(`${ZOE}{"id": 1.5}`, { error: ['a.json:2', 'column id holds 1.5'] }),
  'a cut-off JSON line': json(`${ZOE}{"id": 1`, { error: ['a.json:2', 'not valid JSON'] }),
  'a JSON array': json(`[${ZOE}]`, { error: ['a.json:1', 'one whole object on each line'] }),
};
