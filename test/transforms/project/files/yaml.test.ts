import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../../../transforms/diagnostics/format.js';
import { Dict, repr } from '../../../../transforms/jinja/index.js';
import { YamlNode } from '../../../../transforms/project/files/yaml-node.js';
import { parseVars } from '../../../../transforms/project/settings/project-vars.js';
import { resultOrLocatedError, runs, soup } from '../../../fuzzing.js';
import { errorOf } from '../../jinja/rendering.js';
import { damaged, SCALARS, TOKENS } from './yaml-documents.js';

const parse = (text: string, confidential = false) => YamlNode.parse({ path: 'a.yml', text, confidential });
const refusal = (action: () => unknown) => formatDiagnostic(errorOf(action));

test.each([
  ['[yes, Off, y, 010, 0o7, 1:30, 1e3, 1.0e+3, !!float 1]', "[True, False, 'y', 8, '0o7', 90, '1e3', 1000.0, 1.0]"],
  ['2024-1-2  3:04:05.', 'datetime.datetime(2024, 1, 2, 3, 4, 5)'],
  ['{c: 0, <<: [{a: 1, b: 1}, {b: 2, d: 2}], a: 3}', "{'b': 1, 'd': 2, 'a': 3, 'c': 0}"],
  ['{<<: {a: 2}, "<<": 3}', "{'a': 2, '<<': 3}"],
  ['- |\n  x\n ', "['x\\n']"],
  ['- |\n  -\n- b', "['-\\n', 'b']"],
  ['{on: 1, 1: 2, on: 3}', '{True: 3}'],
  ['- &a |\n  x', "['x']"],
  // dbt refuses the rest.
  [String.raw`["\ud83d\ude00", 2024-02-30, =]`, "['😀', '2024-02-30', '=']"],
  // dbt reads these otherwise.
  ['{<<: {a: 1, b: 1}, <<: {a: 2}}', "{'a': 2, 'b': 1}"],
  ['[?a, ! 1, x\u2028 y]', "['?a', '1', 'x\\u2028 y']"],
])('%j reads as %s', (text, value) => {
  expect(repr(parse(text).value)).toBe(value);
});

test('thousands of mappings may merge one anchor, and a merged key keeps its place', () => {
  const text = `- &a {a: 1, b: 2, c: 3, d: 4}\n${'- <<: *a\n'.repeat(5000)}`;
  expect(parse(text).items()[5000]!.get('c').offset).toBe(text.indexOf('c'));
});

test.each([
  ['---\na: 1\n---\nb: 2', /more than one document[^]*a.yml:3:1/],
  ['a:\n\tb: 1', /a.yml:2:[^]*spaces, not tabs/],
  ['a: 1\nb:\u00a0x\u00a0', /a.yml:2:[^]*non-breaking space/],
  ['a: 1\nb: x\u0007y z', /control character[^]*a.yml:2:5/],
  ['a: "C:\\data"', /a.yml:1:[^]*single quotes/],
  ['a: 1\n<<: 2', /merges only mappings[^]*a.yml:2:/],
  ['a: &x k\n*x: 1', /a.yml:2:[^]*Put a space/],
  ['a: &x [*x]', /refers to itself/],
  ['- tags:\n    - # none\n\n- b', /ends in an empty item[^]*a.yml:2:5/],
  ['- - \n- b: 1\n  c: 2', /ends in an empty item[^]*a.yml:1:3/],
  ['{a: -}', /quotes around a '-'/],
  ['a: !!int x', /does not suit its tag/],
])('%j is refused', (text, message) => {
  expect(refusal(() => parse(text))).toMatch(message);
});

test.each(['*hunter2', '!hunter2', '!hunter2!x', '!hunter2^ x', '!<hunter2> x', '!%hunter2 x', '"hunter2\\q"'])(
  'an error does not repeat the password %s',
  (password) => {
    expect(refusal(() => parse(`password: ${password}`, true))).not.toContain('hunter2');
  },
);

test('any text gives a value or a located error', () => {
  const property = fc.property(fc.oneof(damaged, soup([...TOKENS, ...TOKENS, ...SCALARS])), (text) => {
    resultOrLocatedError(() => repr(parse(text).value));
  });
  fc.assert(property, runs(1000));
});

test.each([
  ['{"a":1,"b:c":null}', "{'a': 1, 'b:c': None}"],
  ['\ufeffa: no\r\nb: 12:x', "{'a': False, 'b': '12:x'}"],
  ['{a, url: http://x}', "{'a': None, 'url': 'http://x'}"],
  ['', '{}'],
])('--vars %j is %s', (text, value) => {
  expect(repr(new Dict(parseVars(text)))).toBe(value);
});

test.each([
  ['{a:1}', /run together[^]*--vars:1:2[^]*a colon and a space/],
  ['{a: 1, b: {c=2}}', /run together[^]*--vars:1:12/],
  ['a=1', /must be a mapping[^]*--vars "\{name: value/],
  ['a:1', /must be a mapping/],
  ['[1]', /must be a mapping/],
  ["'{a: 1}'", /cmd.exe/],
  ["'{a:", /cmd.exe/],
  ['{a: 1', /not valid YAML[^]*--vars:1:/],
])('--vars %j is refused', (text, message) => {
  expect(refusal(() => parseVars(text))).toMatch(message);
});
