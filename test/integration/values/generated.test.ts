import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateWithQueries } from '../../transforms/values/querying.js';
import { askDbt, compare } from './oracle.js';

const sample = (cases: fc.Arbitrary<string>, numRuns: number) => fc.sample(fc.noBias(cases), { seed: 7, numRuns });
const int = (min: number, max: number) => fc.integer({ min, max });
const pick = (words: string) => fc.constantFrom(...words.split(' '));
const some = (part: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(''));
const quoted = (text: fc.Arbitrary<string>) => text.map((value) => JSON.stringify(value));

/** A template literal whose holes are generated. */
function form(texts: TemplateStringsArray, ...holes: fc.Arbitrary<unknown>[]) {
  return fc.tuple(...holes).map((values) => String.raw({ raw: texts }, ...values));
}

test('dates, times and durations behave as in Python', () => {
  const year = fc.oneof(int(1975, 2045), int(1995, 2025), int(1000, 9999));
  const date = form`date(${year}, ${int(1, 12)}, ${int(1, 31)})`;
  const clock = form`${int(0, 23)}, ${int(0, 59)}, ${pick('0 7 59')}, ${pick('0 0 1 500000 123456')}`;
  const naive = form`datetime(${year}, ${int(1, 12)}, ${int(1, 29)}, ${clock})`;
  const zone = form`pytz.timezone('${pick(
    'UTC America/New_York US/Pacific Europe/London Europe/Paris Asia/Kolkata Australia/Sydney America/Sao_Paulo Asia/Tokyo Etc/GMT+5',
  )}')`;
  const recent = form`datetime(${int(1996, 2045)}, ${int(1, 12)}, ${int(1, 28)}, ${clock})`;
  const nearChange = form`datetime(2024, ${pick('3,10 11,3 3,31 10,27 4,7 10,6')}, ${int(0, 3)}, ${pick('0 30')})`;
  const aware = fc.oneof(
    form`${zone}.localize(${fc.oneof(recent, nearChange)}, is_dst=${pick('true false none')})`,
    form`${recent}.astimezone(${zone})`,
    form`${recent}.replace(tzinfo=${fc.oneof(zone, form`pytz.FixedOffset(${int(-800, 800)})`)})`,
  );
  const moment = fc.oneof(date, naive, aware);
  const number = fc.oneof(
    int(-400, 400),
    int(-9999, 9999).map((n) => n / 64),
    pick('0.1 -2.7 0 1e-3'),
  );
  const delta = form`timedelta(${pick('days weeks hours minutes')}=${number}, ${pick('seconds milliseconds microseconds')}=${number})`;
  const directive = form`%${fc.constantFrom('', '', '', '-', '_', '0', '^')}${fc.constantFrom(...'aAbBcCdDeFgGhHIjklmMpPrRsSTuUVwWxXyY')}`;
  const format = quoted(some(fc.oneof(directive, pick('%f %z %Z %% - : x')), 1, 5));
  const readable = fc.constantFrom(
    ...['%Y-%m-%d', '%d/%m/%y %I:%M %p', '%Y%m%d%H%M%S', '%B %d, %Y', '%a %b %d %Y', '%Y %j', '%G-W%V-%u', '%c'],
    ...['%Y %U %w', '%Y %W %A', '%Y-%m-%dT%H:%M:%S.%f%z', '%x %X', '%H:%M', '%m-%d'],
  );
  const method = pick(
    'isoformat weekday isoweekday isocalendar toordinal ctime timetuple timestamp date time utcoffset dst tzname',
  );
  const { differences, failed, refused } = compare(
    sample(
      fc.oneof(
        form`[${moment}, ${delta}]`,
        form`${moment} ~ ' ' ~ ${delta}`,
        form`[${moment}.${method}()]`,
        form`${moment}.strftime(${format})`,
        form`[${moment} ${pick('+ -')} ${delta}]`,
        form`${moment} ${pick('- < == >=')} ${moment}`,
        form`[${delta} ${pick('+ - / // % < ==')} ${delta}]`,
        form`[${delta} ${pick('* / //')} ${number}, -${delta}, ${delta} | abs, ${delta}.total_seconds()]`,
        form`[${zone}.normalize(${aware} + ${delta})]`,
        form`[${moment}.replace(${pick('year month day hour')}=${int(0, 31)})]`,
        form`[datetime.fromisoformat(${moment}.isoformat())]`,
        form`[datetime.fromtimestamp(${int(8e8, 2e9)} + ${number}, ${fc.oneof(zone, pick('none'))})]`,
        form`[date.fromisocalendar(${year}, ${int(0, 54)}, ${int(1, 7)})]`,
        fc
          .tuple(moment, readable)
          .map(([value, text]) => `[datetime.strptime(${value}.strftime('${text}'), '${text}')]`),
        form`[datetime.strptime('${some(pick('0 1 2 3 9'), 2, 6)}', '${pick('%y%m%d %H%M%S %m%d %j%H %Y%m')}')]`,
      ),
      2000,
    ),
  );
  expect(differences).toEqual([]);
  expect(failed).toBeLessThan(0.3);
  expect(refused).toBe(0);
});

test('regular expressions match as in Python', () => {
  const atom = pick(
    String.raw`a a b b c A é 😀 1 _ - . . \d \w \W \s \S \n \. \x61 \141 [ab] [^a] [a-c] [\w-] [^\W\d] [\S\n] []a] { } ]`,
  );
  const quantifier = fc.oneof(fc.constant(''), fc.constant(''), pick('* + ? *? +? ?? {2} {1,2} {,2} {2,} *+ ++'));
  const { pattern } = fc.letrec<Record<string, string>>((tie) => ({
    pattern: fc.oneof(
      { arbitrary: tie('sequence'), weight: 3 },
      { arbitrary: form`${tie('sequence')}|${tie('sequence')}`, weight: 1 },
    ),
    sequence: some(tie('part'), 1, 3),
    part: fc.oneof(
      { maxDepth: 2 },
      { arbitrary: form`${atom}${quantifier}`, weight: 12 },
      { arbitrary: form`${pick('( ( ( (?: (?P<n> (?= (?! (?> (?s:')}${tie('pattern')})${quantifier}`, weight: 5 },
      { arbitrary: pick(String.raw`^ $ \b \B \A \Z (?<=a) (?<!\w) (a|b)\1 (a)?\1`), weight: 3 },
    ),
  }));
  const noise = some(fc.constantFrom(...'ab()[]{}^$*+?|\\-,12<>=!:P# '), 1, 6);
  const text = quoted(some(fc.constantFrom(...'aaabbcAé😀1_-. \n'), 0, 8));
  const flags = pick('0 0 0 re.I re.M re.S re.X re.A re.I+re.M');
  const compiled = form`re.compile(${quoted(fc.oneof(pattern, pattern, pattern, noise))}, ${flags})`;
  const replacement = quoted(some(pick(String.raw`x x - $& \g<0> \g<0> \1 \n \\ \.`), 0, 2));
  const { differences, failed, refused } = compare(
    sample(
      fc.oneof(
        form`${compiled}.${pick('search match fullmatch findall split')}(${text})`,
        form`${compiled}.${pick('search match findall')}(${text}, ${int(0, 2)}, ${int(2, 8)})`,
        form`${compiled}.subn(${replacement}, ${text}, ${int(0, 2)})`,
        form`{% for m in ${compiled}.finditer(${text}) %}{{ [m.span(), m.groups(), m.groupdict()] }}{% endfor %}`,
      ),
      2500,
    ),
  );
  expect(differences).toEqual([]);
  expect(failed).toBeLessThan(0.3);
  expect(refused).toBeLessThan(0.08);
});

test("toyaml writes what dbt's does, and fromyaml reads it back", () => {
  const word = fc.oneof(
    pick(String.raw`word another it's " \ é 😀 - ? : # [ & yes ~ 1 1.5 0x1 1:30 2024-01-02 = << --- ...`),
    fc.constantFrom(' ', ' ', ' ', '\n', '\t', 'some more words ', 'x'.repeat(40)),
  );
  const text = quoted(
    fc.oneof(some(word, 0, 3), some(word, 5, 30), some(fc.constantFrom('word ', "it's ", 'a: '), 15, 40)),
  );
  const listed = (item: fc.Arbitrary<string>) => fc.array(item, { maxLength: 3 }).map((items) => items.join(', '));
  const { value } = fc.letrec<Record<string, string>>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, text, pick('none true 1 -1.0 1e22 1.5e-9 date(2024,1,2)')),
      form`[${listed(tie('value'))}]`,
      form`{${listed(form`${fc.oneof(text, pick('"a" "b" 1'))}: ${tie('value')}`)} }`,
    ),
  }));
  const dumped = form`toyaml(${value!}, sort_keys=${pick('true false')})`;
  const { differences, failed } = compare(sample(fc.oneof(dumped, form`[fromyaml(${dumped})]`), 800));
  expect(differences).toEqual([]);
  expect(failed).toBe(0);
});

test("result tables print and compute as dbt's do", async () => {
  const decimal = form`${int(-2_000_000, 2_000_000)}.${int(0, 99_999)}`;
  const row = form`(${fc.oneof(int(-5000, 5000), pick('null'))}, ${fc.oneof(decimal, pick('null 0.5 100'))}, ${decimal}::double, ${pick(
    "'a' 'é😀' 'a,b' '' null 'abcdefghijklmnopqrstuvwxyz'",
  )})`;
  const rows = fc.array(row, { minLength: 1, maxLength: 4 }).map((values) => values.join(', '));
  const table = form`run_query("select * from (values ${rows}) as t(i, decimals, doubles, text)")`;
  const limit = fc.oneof(int(1, 5), pick('none'));
  const operand = fc.oneof(form`run_query('select ${decimal}')[0][0]`, int(1, 999));
  const expressions = sample(
    fc.oneof(
      form`${table}.print_table(${limit}, ${limit}, max_column_width=${pick('7 20 none')}, max_precision=${limit}) or ''`,
      form`${table}.order_by(${int(0, 3)}, ${pick('true false')}).${pick('print_csv print_json')}() or ''`,
      form`[run_query('select ${decimal}')[0][0] ${pick('+ - * / %')} ${operand}]`,
    ),
    100,
  );
  const expected = await askDbt(expressions);
  for (const [index, expression] of expressions.entries()) {
    expect(await evaluateWithQueries(expression), expression).toBe(expected[index]);
  }
});
