import { truncateSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decoderFor, EncodingSurvey } from '../../../transforms/project/files/encoding.js';
import { BASE_FILES, dbtProject } from '../../dbt-project.js';

const FILES = {
  ...BASE_FILES,
  '.env': 'PLACE=Zürich\nPRICE="5 €"\n',
  '.dbtignore': '# Entwürfe\nmodels/draft.sql\n',
  'vars.yml': 'vars:\n  drink: café\n',
  'macros/said.sql': "{% macro said(text) -%}\n'“{{ text }}”'\n{%- endmacro %}\n",
  'models/draft.sql': 'not SQL',
  'models/m.sql': `{{ config(persist_docs={'relation': true}) }}-- à\nselect {{ said(var('drink')) }} as a,\n'{{ env_var("PLACE") }}\n{{ env_var("PRICE") }}' as b\n`,
  'models/m.yml': `models:\n  - name: m\n    description: |\n      Crème\n      {{ doc('d') }}\n`,
  'models/m.md': '{% docs d %}\nbrûlée\n{% enddocs %}\n',
};
const MARKS: Record<string, string> = { '€': '\x80', '“': '\x93', '”': '\x94' };

test.each<[string, (text: string) => string | Buffer]>([
  ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16 and CR', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r')}`, 'utf16le')],
  ['UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  [
    'Windows-1252 and no final newline',
    (text) =>
      Buffer.from(
        text.trimEnd().replace(/[€“”]/g, (mark) => MARKS[mark]!),
        'latin1',
      ),
  ],
])('a project saved with %s is the same project', async (_name, save) => {
  const project = dbtProject(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, save(text)])));
  await project.build();
  expect(
    await project.query("select a, b, trim(comment, e'\\n') from m, duckdb_views() where view_name = 'm'"),
  ).toEqual([['“café”', 'Zürich\n5 €', 'Crème\nbrûlée']]);
});

function decoded(bytes: Buffer, size: number) {
  const chunks = [bytes.subarray(0, 100)];
  for (let at = 100; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const survey = new EncodingSurvey('f');
  for (const chunk of chunks) survey.add(chunk);
  return chunks.map(decoderFor(survey.result())).join('');
}

test('any text comes back from UTF-8 and UTF-16, wherever its bytes are cut', () => {
  const text = fc.string({ unit: 'grapheme' }).map((end) => `${'a'.repeat(99)}${end}`);
  const property = fc.property(
    text,
    fc.constantFrom('utf8', 'utf16le'),
    fc.integer({ min: 1, max: 7 }),
    (text, form, size) => {
      expect(decoded(Buffer.from(text, form), size)).toBe(text);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  ['French punctuation', '\xab\xa0caf\xe9\xa0\xbb \x97\x97\x97\x97', '«\u00a0café\u00a0» ————'],
  ['an accent in the last byte', 'caf\xe9', 'café'],
])('Windows-1252 is known by %s, however late', (_name, bytes, text) => {
  const start = 'a\r\n'.repeat(100);
  expect(decoded(Buffer.from(start + bytes, 'latin1'), 64)).toBe(start + text);
});

test.each([
  ['Windows-1251', '\xcc\xee\xf1\xea\xe2\xe0'],
  ['Shift JIS', '\x93\x8c\x8b\x9e'],
  ['a NUL', 'a\0'],
])('%s is refused at its line', (_name, bytes) => {
  expect(() => decoded(Buffer.from('a\r\n'.repeat(100) + bytes, 'latin1'), 64)).toThrow(/at f:101$/);
});

test('a file past the limit is refused unread', async () => {
  const project = dbtProject({ 'models/dump.sql': '' });
  truncateSync(path.join(project.folder, 'models/dump.sql'), 33 * 2 ** 20);
  await expect(project.run()).rejects.toThrow('models/dump.sql has 33 MiB, and the limit is 32 MiB.');
});
