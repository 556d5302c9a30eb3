import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { recordsIn } from '../../../transforms/project/csv/records.js';
import { CsvTable } from '../../../transforms/project/csv/table.js';

const RUNS = { seed: 1, numRuns: 1000 };
const soup = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 30, size: 'max' });
const pieces = (text: string, size: number) => text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? [];

function outcome(read: () => unknown) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof TerraceError)) throw error;
    expect(error.message).toMatch(/\n {2}at s\.csv:\d+$/);
    return error.message;
  }
}

test('valid CSV reads back as it was written, and as csv-parse reads it, wherever it is cut into chunks', () => {
  const field = fc.string({ unit: fc.constantFrom(...'a1 ,;\t"\\\'\r\né😀'), maxLength: 5 });
  const table = fc.array(fc.array(field, { minLength: 2, maxLength: 4 }), { maxLength: 5 });
  const [delimiters, ends] = [fc.constantFrom(',', ';', '\t', '||'), fc.constantFrom('\n', '\r\n', '\r')];
  const property = fc.property(
    table,
    delimiters,
    ends,
    fc.integer({ min: 1, max: 9 }),
    (rows, delimiter, end, size) => {
      const written = (text: string) => (/[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const text = rows.map((row) => row.map(written).join(delimiter)).join(end);
      const records = [...recordsIn(pieces(text, size), 's.csv', { delimiter, quote: '"' })];
      expect(records.map(({ fields }) => fields)).toEqual(rows);
      expect(parse(text, { delimiter, record_delimiter: end, relax_column_count: true })).toEqual(rows);
    },
  );
  fc.assert(property, RUNS);
});

test('any text gives the same records or the same located error, wherever it is cut into chunks', () => {
  const text = soup(...'a  ,,""\\\r\n');
  const property = fc.property(text, fc.integer({ min: 1, max: 9 }), fc.boolean(), (text, size, backslashes) => {
    const read = (chunks: string[]) =>
      outcome(() => [...recordsIn(chunks, 's.csv', { delimiter: ',', quote: '"', backslashes })]);
    expect(read(pieces(text, size))).toEqual(read([text]));
  });
  fc.assert(property, { ...RUNS, numRuns: 5000 });
});

test('any text gives an even table or a located error', () => {
  const settings = { delimiter: String, headerLine: String };
  const property = fc.property(soup('a', 'b', '1', '1/2/2024', 'sep=', ...' ,,;;\t"\n\n\n\r'), (text) => {
    const table = outcome(() => {
      const read = new CsvTable(() => [text], { shownPath: 's.csv', settings });
      return [read.names, ...Array.from(read.rows(), ({ fields }) => fields)];
    });
    if (Array.isArray(table)) expect(new Set(table.map((row) => row.length)).size).toBe(1);
  });
  fc.assert(property, RUNS);
});
