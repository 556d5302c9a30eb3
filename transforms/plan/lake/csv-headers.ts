import type { CsvRecord } from '../../project/csv/records.js';
import { refuseRepeats } from '../../project/csv/table.js';
import type { CsvStart } from './csv-start.js';
import type { Declaration } from './declaration.js';
import { excerpt, lakeError } from './faults.js';

/** Where a CSV file's rows are, and what they are called. */
export interface CsvFrame extends Omit<CsvStart, 'records' | 'headerLine'> {
  readonly header: CsvRecord | undefined;
  /** The number of lines above the rows. */
  readonly skipped: number;
  readonly width: number;
}

const IS_VALUE = ['integer', 'float', 'decimal', 'date', 'timestamp', 'instant'];

/** `C/A` is `CA`, and `Order ID` is `order_id`. */
const keyOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
const filledIn = ({ fields }: CsvRecord): number => fields.filter((field) => field.trim() !== '').length;

/** Finds each file's header, with the help of the others', and refuses those that disagree. */
export function framesOf(starts: readonly CsvStart[], declaration: Declaration): CsvFrame[] {
  const { table, columns } = declaration;
  const isTyped = columns.length > 0;
  const usual = starts.flatMap(({ records }) =>
    records.filter((record) => record.line === table.csv.skipRows && looksLikeHeader(record, declaration)),
  );
  const frames = starts.map((start): CsvFrame => {
    const { file, delimiter, lineEnd, records, headerLine = 1 } = start;
    const header = isTyped ? headerIn(records, declaration, usual) : table.csv.skipRows > 0 ? records[0] : undefined;
    const above = isTyped ? Math.max(table.csv.skipRows, start.hasSeparatorLine ? 1 : 0) : headerLine - 1;
    if (header) refuseRepeats(namesIn(header), file.path, header.line);
    const width = isTyped ? columns.length : (records[0]?.fields.length ?? 0);
    const skipped = header ? lastSkipped(header, records, declaration, usual) : above;
    return { file, delimiter, lineEnd, hasSeparatorLine: start.hasSeparatorLine, header, skipped, width };
  });
  if (isTyped) refuseMoved(frames, declaration);
  else refuseUnlike(frames);
  return frames;
}

export function namesIn({ fields }: CsvRecord): string[] {
  return fields.map((field) => field.trim());
}

/** It names most columns, and has a word above each number and date. */
function looksLikeHeader(record: CsvRecord, { columns }: Declaration): boolean {
  const values = columns.flatMap(({ value }, index) =>
    IS_VALUE.includes(value.kind) ? [record.fields[index] ?? ''] : [],
  );
  return (
    record.fields.length >= columns.length &&
    filledIn(record) > columns.length / 2 &&
    !values.some((text) => /^\s*[-+]?\d/.test(text))
  );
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
  const isKnown = ({ fields }: CsvRecord): boolean =>
    fields.filter((field) => keyOf(field) !== '' && known.has(keyOf(field))).length > columns.length / 2;
  // Below a line that could be the header, a row with the same names is a repeat of it.
  const isSound = declared !== undefined && columns.length > 1 && looksLikeHeader(declared, declaration);
  const named = records.find(
    (record) => isKnown(record) && (!isSound || record.line <= skipRows || !isKnown(declared)),
  );
  if (named) return named;
  if (isSound) return declared;
  if (first && first.line > skipRows && skipRows === 1 && filledIn(first) > columns.length / 2) return first;
  const next = records.find((record) => record.line >= skipRows && filledIn(record) > columns.length / 2);
  const hasValues = columns.some(
    ({ value }, index) =>
      IS_VALUE.includes(value.kind) &&
      /\p{L}/u.test(next?.fields[index] ?? '') &&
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
): number {
  const { skipRows } = declaration.table.csv;
  const end = header.line + header.fields.join('').split(/\r\n?|\n/).length - 1;
  if (end >= skipRows) return end;
  const lacksTitle = usual.some(({ fields }) => fields.map(keyOf).join() === header.fields.map(keyOf).join());
  const hasRows = records.some(
    (record) =>
      record.line > end &&
      record.line <= skipRows &&
      record.fields.length === header.fields.length &&
      filledIn(record) > record.fields.length / 2 &&
      !looksLikeHeader(record, declaration),
  );
  return lacksTitle || hasRows ? end : skipRows;
}

/** Columns are matched by position, so a known name in another place would put its values in the wrong column. */
function refuseMoved(frames: readonly CsvFrame[], { columns }: Declaration): void {
  const headed = frames.flatMap(({ file, header }) =>
    header && header.fields.length >= columns.length ? [{ file, header, keys: header.fields.map(keyOf) }] : [],
  );
  const groups = new Map<string, { by: string; keys: readonly string[]; count: number }>();
  for (const { file, keys } of headed) {
    const group = groups.get(keys.join()) ?? { by: `${file.path} has it`, keys, count: 0 };
    groups.set(keys.join(), { ...group, count: group.count + 1 });
  }
  const declared = { by: 'the source declares it', keys: columns.map(({ name }) => keyOf(name)) };
  for (const { by, keys: wanted } of [declared, ...[...groups.values()].sort((a, b) => b.count - a.count)]) {
    for (const { file, header, keys } of headed) {
      const index = keys.findIndex(
        (key, place) =>
          key !== '' && key !== wanted[place] && wanted.includes(key) && keys[wanted.indexOf(key)] !== key,
      );
      if (index < 0) continue;
      const name = excerpt(namesIn(header)[index] ?? '');
      const message = `The column ${name} has moved: ${by} as column ${wanted.indexOf(keys[index] ?? '') + 1}, but it is column ${index + 1}`;
      const remedy =
        "CSV columns are matched by position. Put them in the order of the source's 'columns', or give the file a source of its own.";
      throw lakeError(file.path, header.line, message, remedy);
    }
  }
}

/** With no declared columns, the warehouse matches the files' columns by name, and takes those of the first. */
function refuseUnlike(frames: readonly CsvFrame[]): void {
  const columnsOf = ({ header, width }: CsvFrame): string =>
    header
      ? namesIn(header)
          .map((name) => name.toLowerCase())
          .sort()
          .join(', ')
      : `${width} columns`;
  const [first, ...rest] = frames.filter(({ width }) => width > 0);
  const other = first && rest.find((frame) => columnsOf(frame) !== columnsOf(first));
  if (!other) return;
  const message = `${first.file.path} has ${excerpt(columnsOf(first))}, but there are other columns, ${excerpt(columnsOf(other))}`;
  throw lakeError(
    other.file.path,
    other.skipped || 1,
    message,
    "Give the files the same columns, or declare each with its 'data_type' to match them by position.",
  );
}
