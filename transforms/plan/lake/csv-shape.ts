import type { CsvLayout } from '../../warehouses/external-table.js';
import type { CsvFrame } from './csv-headers.js';
import { exactly, type RowShape } from './row-scan.js';

/** Rows that the warehouse reads as they are meant. Each of `values` is a pattern, or undefined for any text. */
export function csvShape(frame: CsvFrame, csv: CsvLayout, values: readonly (string | undefined)[]): RowShape {
  const [delimiter, quote, end] = [exactly(frame.delimiter), exactly(csv.quote), exactly(frame.lineEnd)];
  const letter = delimiter.length <= 4 ? `[^${delimiter}\\r\\n]` : `(?:(?!${delimiter})[^\\r\\n])`;
  // A short row and a quoted line end in one table take a query of their own.
  const inside = `[^${quote}${csv.jaggedRows ? '\\r\\n' : ''}]*`;
  const quoted = `${quote}${inside}(?:${quote}${quote}${inside})*${quote}`;
  const text = quote === '' ? `${letter}*` : `(?:(?! *${quote})${letter}*|${quoted})`;
  const [marker, padding] = [exactly(csv.nullMarker), frame.delimiter === ' ' ? '' : ' *'];
  const fields = values.map((value) => {
    if (value === undefined) return text;
    const isNotNull = marker === '' ? '' : `(?!${marker}(?:${[delimiter, quote, end].filter(Boolean).join('|')}))`;
    const plain = `(?:${isNotNull}${padding}${value}${padding}|${marker})`;
    return quote === '' ? plain : `(?:${plain}|${quote}${plain}${quote})`;
  });
  const cells = csv.jaggedRows
    ? fields.reduceRight((rest, field) => `${field}(?:${delimiter}${rest})?`)
    : fields.join(delimiter);
  // A header is known again by its first two names, and that only sends the file to the careful reading.
  const names = frame.header?.fields
    .slice(0, 2)
    .map((name) => `${quote && `${quote}?`} *${exactly(name.trim())} *${quote && `${quote}?`}`);
  const isNoHeader =
    names && values.length > 1 ? `(?!(?:\\xef\\xbb\\xbf)?${names.join(delimiter)}(?:${delimiter}|${end}))` : '';
  const isNotBlank = values.length === 1 || csv.jaggedRows ? `(?![ \\t]*${end})` : '';
  const row = `${isNotBlank}${isNoHeader}${cells}${end}`;
  // The warehouse passes over an empty line, unless the table has one column. It counts lines above the rows by their quotes.
  const line =
    quote === '' ? '[^\\r\\n]*' : `[^\\r\\n${quote}]*(?:${quote}[^\\r\\n${quote}]*${quote}[^\\r\\n${quote}]*)*`;
  return {
    start: `(?:${line}${end}){${frame.skipped}}`,
    row: values.length > 1 ? `${row}|${end}` : row,
    lineEnd: frame.lineEnd,
    allowsMark: true,
  };
}
