import { expect, test } from 'vitest';
import { loadFiles } from '../../../transforms/warehouses/bigquery/load-files.js';
import { jsonText } from '../../../transforms/warehouses/bigquery/seed-values.js';

test("a seed's rows are read only as far as the file that is being sent", async () => {
  let read = 0;
  async function* rows() {
    while (read < 5) yield [String(++read)];
  }
  const files = [];
  for await (const { media, rows: count } of loadFiles([{ name: 'n', type: 'INT64' }], rows(), 20))
    files.push([String(media), count, read]);
  expect(files).toEqual([
    ['{"n":"1"}\n{"n":"2"}\n', 2, 2],
    ['{"n":"3"}\n{"n":"4"}\n', 2, 4],
    ['{"n":"5"}\n', 1, 5],
  ]);
});

test.each([
  ['JSON', '{"id":\n9223372036854775807}', '{"id": 9223372036854775807}'],
  ['ARRAY<INT64>', '[1, -9223372036854775807]', '[1, "-9223372036854775807"]'],
  [
    'STRUCT<a NUMERIC, b STRING>',
    '{"a": 1234567890123456.78, "b": "\\" 12345678901234567"}',
    '{"a": "1234567890123456.78", "b": "\\" 12345678901234567"}',
  ],
  ['JSON', '1, "other": 2', '"1, \\"other\\": 2"'],
])('a value of %s keeps every digit', (type, text, sent) => {
  expect(jsonText(type, text)).toBe(sent);
});
