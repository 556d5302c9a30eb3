import type { TerraceError } from '../../diagnostics/error.js';
import { filledIn, isValue, mayBeName } from '../../project/csv/layout.js';
import type { CsvRecord } from '../../project/csv/records.js';
import { keyOf, namesIn, type CsvFrame } from './csv-headers.js';
import type { Declaration } from './declaration.js';
import { excerpt, lakeError } from './faults.js';

const YEAR = /^(?:19|20)\d\d$/;
const NO_VALUE = /^(?:n\/?a|nan|null|none|unknown|[-+]?inf(?:inity)?|\P{L}*)$/iu;

const shown = ({ fields }: CsvRecord, { delimiter }: CsvFrame): string => excerpt(fields.join(delimiter));
const keysOf = ({ fields }: CsvRecord): string => fields.map(keyOf).join();

/** Looks again at the lines that were taken for headers: one may be a row, or a title. */
export function questionHeaders(frames: readonly CsvFrame[], declaration: Declaration): CsvFrame[] {
  if (declaration.table.csv.skipRows === 0) return [...frames];
  if (declaration.columns.length === 0) return frames.map((frame) => ({ ...frame, warning: untypedDoubt(frame) }));
  const counts = new Map<string, number>();
  for (const { header } of frames) if (header) counts.set(keysOf(header), (counts.get(keysOf(header)) ?? 0) + 1);
  const names = new Set(declaration.columns.map(({ name }) => keyOf(name)));
  const isNamed = ({ fields }: CsvRecord): boolean =>
    fields.some((field) => keyOf(field) !== '' && names.has(keyOf(field)));
  const isVouchedFor = (record: CsvRecord): boolean => isNamed(record) || (counts.get(keysOf(record)) ?? 0) > 1;
  const worded = frames.filter(({ header }) => header && valuesIn(header, declaration).length === 0);
  const model = worded.find(({ header }) => header && isVouchedFor(header));
  return frames.map((frame) => {
    const { file, header, records, skipped } = frame;
    if (header && isVouchedFor(header)) return frame;
    if (header && valuesIn(header, declaration).length === 0) {
      const unlike =
        model?.header && !header.fields.some((field) => model.header?.fields.map(keyOf).includes(keyOf(field)));
      return unlike && !hasWordAboveValues(header, declaration)
        ? { ...frame, warning: skippedRow(header, frame) }
        : frame;
    }
    const row = records.find((record) => record.line <= skipped && isRow(record, declaration));
    if (!row) return frame;
    if (worded.length > 0 || row.line > declaration.table.csv.skipRows)
      return { ...frame, header: undefined, skipped: row.line - 1 };
    if (hasWordAboveValues(row, declaration)) return frame;
    if (isLabels(valuesIn(row, declaration), row)) return { ...frame, warning: skippedRow(row, frame) };
    const remedy = `If it is a row, set 'skip_leading_rows: ${row.line - 1}'. If it is the header, declare a column under one of its names.`;
    throw lakeError(
      file.path,
      row.line,
      `The line ${shown(row, frame)} would be skipped, but looks like a row`,
      remedy,
    );
  });
}

/** The fields of a record that stand in columns which are not text. */
function typedIn(record: CsvRecord, { columns }: Declaration): string[] {
  return namesIn(record).filter((_, index) => !['text', 'other'].includes(columns[index]?.value.kind ?? 'text'));
}

function valuesIn(record: CsvRecord, declaration: Declaration): string[] {
  return typedIn(record, declaration).filter((field) => isValue(field) || /^\d\d?:\d\d/.test(field));
}

function hasWordAboveValues(record: CsvRecord, declaration: Declaration): boolean {
  return typedIn(record, declaration).some(
    (field) =>
      !isValue(field) &&
      !NO_VALUE.test(field) &&
      !/^(?:[tfyn]|yes|no)$/i.test(field) &&
      field !== declaration.table.csv.nullMarker,
  );
}

function isRow(record: CsvRecord, declaration: Declaration): boolean {
  const { table, columns } = declaration;
  const isWide = record.fields.length >= (table.csv.jaggedRows ? Math.min(2, columns.length) : columns.length);
  return isWide && valuesIn(record, declaration).length > 0;
}

/** Years and months head the columns of a pivot table, and pandas numbers columns that have no names. */
function isLabels(values: readonly string[], { fields }: CsvRecord): boolean {
  return (
    values.every((value) => YEAR.test(value.replace(/-\d\d(?:-\d\d)?$/, ''))) ||
    fields.slice(fields[0] === '' ? 1 : 0).every((field, index) => field === String(index))
  );
}

function skippedRow(record: CsvRecord, frame: CsvFrame): TerraceError {
  const message = `The line ${shown(record, frame)} is skipped as a header, but may be a row`;
  const remedy =
    "If it is a row, add a header or lower 'skip_leading_rows'. If not, declare a column under one of its names.";
  return lakeError(frame.file.path, record.line, message, remedy);
}

/** With no declared types, only the rows below can speak against a header. */
function untypedDoubt(frame: CsvFrame): TerraceError | undefined {
  const { file, header, records, width } = frame;
  const [, next, ...rows] = records;
  if (!header) return undefined;
  const isAboveValues = (column: number): boolean => {
    const fields = rows.map((row) => row.fields[column] ?? '').filter((field) => field.trim() !== '');
    return fields.length > 0 && fields.every(isValue);
  };
  if (next && rows.length > 0) {
    const names = namesIn(next);
    const isNames = new Set(names).size === width && names.every(mayBeName);
    const isTitle =
      filledIn(header) <= width / 2 && header.fields[0]?.trim() !== '' && filledIn(next) > filledIn(header);
    const namesValues = names.some((name, column) => !isValue(name) && !NO_VALUE.test(name) && isAboveValues(column));
    if (isTitle || (isNames && namesValues)) {
      const message = `The line ${shown(next, frame)} is read as a row, but may be the header below a title`;
      const remedy = `If it is the header, set 'skip_leading_rows: ${next.line}'. If not, give each column its 'data_type'.`;
      return lakeError(file.path, next.line, message, remedy);
    }
  }
  const values = namesIn(header).filter(isValue);
  if (values.length === 0 || isLabels(values, header)) return undefined;
  const message = `The line ${shown(header, frame)} is read as the header, but may be a row`;
  const remedy = "If it is a row, set 'skip_leading_rows: 0'. If not, give each column its 'data_type'.";
  return lakeError(file.path, header.line, message, remedy);
}
