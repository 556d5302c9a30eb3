import type { TerraceError } from '../../diagnostics/error.js';
import { filledIn } from '../../project/csv/layout.js';
import type { CsvRecord } from '../../project/csv/records.js';
import type { CsvStart } from './csv-start.js';
import type { Declaration } from './declaration.js';
import { lakeError } from './faults.js';

/** Where a CSV file's rows are, and what they are called. */
export interface CsvFrame extends Omit<CsvStart, 'headerLine'> {
  readonly header: CsvRecord | undefined;
  /** The number of lines above the rows. */
  readonly skipped: number;
  readonly width: number;
  /** Set where the header may be another line. */
  readonly warning?: TerraceError | undefined;
}

const IS_VALUE = ['integer', 'float', 'decimal', 'date', 'timestamp', 'instant'];

/** `C/A` is `CA`, and `Order ID` is `order_id`. */
export const keyOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const isFigure = (text: string): boolean => /^\s*[-+]?\.?\d/.test(text);

/** Finds each file's header, with the help of the others'. */
export function framesOf(starts: readonly CsvStart[], declaration: Declaration): CsvFrame[] {
  const { table, columns } = declaration;
  const isTyped = columns.length > 0;
  const usual = starts.flatMap(({ records }) =>
    records.filter((record) => record.line === table.csv.skipRows && looksLikeHeader(record, declaration)),
  );
  return starts.map((start): CsvFrame => {
    const { file, delimiter, lineEnd, lastLine, records, headerLine = 1 } = start;
    const header = isTyped ? headerIn(records, declaration, usual) : table.csv.skipRows > 0 ? records[0] : undefined;
    const above = isTyped ? Math.max(table.csv.skipRows, start.hasSeparatorLine ? 1 : 0) : headerLine - 1;
    const width = isTyped ? columns.length : (records[0]?.fields.length ?? 0);
    const { skipped, lost } = header ? lastSkipped(header, records, declaration, usual) : { skipped: above };
    const remedy = `If it is one, set 'skip_leading_rows: ${header?.line ?? 0}'.`;
    return {
      file,
      delimiter,
      lineEnd,
      lastLine,
      records,
      hasSeparatorLine: start.hasSeparatorLine,
      header,
      skipped,
      width,
      warning: lost && lakeError(file.path, lost.line, "'skip_leading_rows' skips what looks like a row", remedy),
    };
  });
}

export function namesIn({ fields }: CsvRecord): string[] {
  return fields.map((field) => field.trim());
}

/** It names most columns, and has a word above each number and date. */
function looksLikeHeader(record: CsvRecord, { columns }: Declaration): boolean {
  return (
    record.fields.length >= columns.length &&
    filledIn(record) > columns.length / 2 &&
    !valuesIn(record, columns).some(isFigure)
  );
}

function looksLikeRow(record: CsvRecord, { table, columns }: Declaration): boolean {
  const values = valuesIn(record, columns);
  const isWide = record.fields.length >= columns.length || (table.csv.jaggedRows && record.fields.length > 1);
  return isWide && (values.length > 0 ? values.some(isFigure) : filledIn(record) > columns.length / 2);
}

function valuesIn({ fields }: CsvRecord, columns: Declaration['columns']): string[] {
  return columns.flatMap(({ value }, index) => (IS_VALUE.includes(value.kind) ? [fields[index] ?? ''] : []));
}

function headerIn(
  records: readonly CsvRecord[],
  declaration: Declaration,
  usual: readonly CsvRecord[],
): CsvRecord | undefined {
  const { table, columns } = declaration;
  const { skipRows } = table.csv;
  const names = columns.map(({ name }) => keyOf(name));
  const [first] = records;
  if (skipRows === 0) return names.length > 1 && first?.fields.map(keyOf).join() === names.join() ? first : undefined;

  const declared = records.find(({ line }) => line === skipRows);
  const known = new Set([...names, ...(usual[0] && usual[0] !== declared ? usual[0].fields.map(keyOf) : [])]);
  const isNamed = (field: string): boolean => keyOf(field) !== '' && known.has(keyOf(field));
  const isKnown = (record: CsvRecord): boolean =>
    record.fields.filter(isNamed).length > columns.length / 2 &&
    (record.line <= skipRows || valuesIn(record, columns).every((field) => isNamed(field) || !isFigure(field)));
  // Below a line that could be the header, a row with the same names is a repeat of it.
  const isSound = declared !== undefined && columns.length > 1 && looksLikeHeader(declared, declaration);
  // Nothing that could be a row is ever passed over on the way to a header.
  const rowsStart = records.find(
    (record) => record.line > skipRows && !isKnown(record) && looksLikeRow(record, declaration),
  );
  const above = records.filter(({ line }) => line < (rowsStart?.line ?? Infinity));
  const named = above.find((record) => isKnown(record) && (!isSound || record.line <= skipRows || !isKnown(declared)));
  if (named) return named;
  if (isSound) return declared;
  if (first && first.line > skipRows && skipRows === 1 && filledIn(first) > columns.length / 2) return first;
  const next = above.find((record) => record.line >= skipRows && filledIn(record) > columns.length / 2);
  const hasValues = columns.some(
    ({ value }, index) =>
      IS_VALUE.includes(value.kind) &&
      /^(?!nan$|inf)\p{L}/iu.test(next?.fields[index] ?? '') &&
      next?.fields[index] !== table.csv.nullMarker,
  );
  if (next && hasValues && looksLikeHeader(next, declaration)) return next;
  return declared && declared.fields.length >= columns.length ? declared : undefined;
}

/** A header above the last skipped line has a line of units below it, unless the other files have a title instead. */
function lastSkipped(
  header: CsvRecord,
  records: readonly CsvRecord[],
  declaration: Declaration,
  usual: readonly CsvRecord[],
): { skipped: number; lost?: CsvRecord | undefined } {
  const { skipRows } = declaration.table.csv;
  const end = header.line + header.fields.join('').split(/\r\n?|\n/).length - 1;
  if (end >= skipRows) return { skipped: end };
  const lacksTitle = usual.some(({ fields }) => fields.map(keyOf).join() === header.fields.map(keyOf).join());
  const lost = records.find(
    (record) =>
      record.line > end &&
      record.line <= skipRows &&
      record.fields.length === header.fields.length &&
      filledIn(record) > record.fields.length / 2 &&
      !looksLikeHeader(record, declaration),
  );
  return lacksTitle ? { skipped: end } : { skipped: skipRows, lost };
}
