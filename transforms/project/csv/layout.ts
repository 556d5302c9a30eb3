import { TerraceError } from '../../diagnostics/error.js';
import { lineError } from '../../diagnostics/line-error.js';
import { DATE_ORDERS, readDate } from './dates.js';
import { DECIMAL_SEPARATORS, readNumber } from './numbers.js';
import { RecordReader, type CsvRecord } from './records.js';

export interface CsvLayout {
  readonly delimiter: string;
  /** The lines above it are a title, or empty. */
  readonly headerLine: number;
  /** Whether any of those lines has a title on it. */
  readonly hasTitle: boolean;
  /** For a file of one column whose every value holds another delimiter, as if its header were a title. */
  readonly otherwise?: { readonly delimiter: string; readonly headerLine: number } | undefined;
}

export interface LayoutRequest {
  readonly shownPath: string;
  /** What the user has set, which is not worked out again. */
  readonly delimiter?: string | undefined;
  readonly headerLine?: number | undefined;
  readonly quote?: string | undefined;
  /** How messages tell the user to decide, as the middle of a sentence: "set the seed's 'delimiter: ";"'". */
  readonly settings: { delimiter(delimiter: string): string; headerLine(line: number): string };
}

/** How much of a file's start `findLayout` wants. */
export const HEAD_LENGTH = 2 ** 18;
const SAMPLE_RECORDS = 200;
export const DELIMITERS = [',', ';', '\t', '|'];
const POWERSHELL_TYPE = '#TYPE ';
export const EXCEL_SEPARATOR = /^"?sep=([^\r\n])"?[,;\t]*(?:\r\n?|\n)/i;

/** One way to read the start of a file. */
interface Reading extends CsvLayout {
  readonly width: number;
  /** Whether every row has the header's number of fields. */
  readonly isEven: boolean;
  /** A later line that may be the header instead. */
  readonly rival: number | undefined;
}

/** Finds the delimiter and the header in the start of a file, and refuses where there is more than one reading. */
export function findLayout(head: string, isWhole: boolean, request: LayoutRequest): CsvLayout {
  const { shownPath, settings } = request;
  const stated = EXCEL_SEPARATOR.exec(head)?.[1];
  const firstLine = request.headerLine ?? (stated === undefined && !head.startsWith(POWERSHELL_TYPE) ? 1 : 2);
  const read = (delimiter: string): Reading =>
    readingOf(
      sampleOf(fromLine(head, firstLine), isWhole, delimiter, firstLine, request),
      delimiter,
      firstLine,
      request,
    );

  const given = request.delimiter ?? stated;
  const usual = read(given ?? ',');
  const others = DELIMITERS.filter((delimiter) => delimiter !== usual.delimiter && head.includes(delimiter)).map(read);
  const chosen = given === undefined ? choose(usual, others, request) : usual;
  const meant = chosen.width === 1 && others.find((other) => other.width > 1 && !other.hasTitle);
  if (meant) {
    const message = `The header is separated by ${JSON.stringify(meant.delimiter)}, not by ${JSON.stringify(given)}.`;
    throw lineError(shownPath, chosen.headerLine, message, `If that is meant, ${settings.delimiter(meant.delimiter)}.`);
  }
  const { delimiter, headerLine, hasTitle, rival } = chosen;
  const titled = given === undefined && chosen.width === 1 ? others.find((other) => other.rival) : undefined;
  if (rival === undefined)
    return {
      delimiter,
      headerLine,
      hasTitle,
      otherwise: titled && { delimiter: titled.delimiter, headerLine: titled.rival ?? 1 },
    };
  const message = `This line may be the header, or a title above a header on line ${rival}.`;
  const otherwise = chosen.isEven ? settings.headerLine(headerLine) : 'give it as many fields as the rows have';
  throw lineError(
    shownPath,
    headerLine,
    message,
    `If it is a title, ${settings.headerLine(rival)}. If not, ${otherwise}.`,
  );
}

function choose(commas: Reading, others: readonly Reading[], { shownPath, settings }: LayoutRequest): Reading {
  const fits = ({ width, isEven }: Reading): boolean => width > 1 && isEven;
  // Commas are what dbt reads, so they give way only to a reading that is at least as good.
  const contests = ({ width, delimiter, hasTitle }: Reading): boolean =>
    !fits(commas) || commas.hasTitle || (width >= commas.width && delimiter !== '|' && !hasTitle);
  const fitting = [commas, ...others.filter(contests)].filter(fits);
  const [first, second] = fitting.some(({ hasTitle }) => !hasTitle)
    ? fitting.filter(({ hasTitle }) => !hasTitle)
    : fitting;
  if (first && second) {
    const message = `The columns may be separated by ${JSON.stringify(first.delimiter)} or by ${JSON.stringify(second.delimiter)}.`;
    throw lineError(
      shownPath,
      first.headerLine,
      message,
      `Say which: for example, ${settings.delimiter(second.delimiter)}.`,
    );
  }
  // A file that fits nothing is read by its header, so that the error is about the row that is wrong.
  return first ?? others.reduce((best, other) => (other.width > best.width ? other : best), commas);
}

/** What stands above the header need not be valid CSV, so it is passed over as lines. */
export function fromLine(text: string, line: number): string {
  const ends = /\r\n?|\n/g;
  for (let passed = 1; passed < line; passed++) if (!ends.test(text)) return '';
  return text.slice(ends.lastIndex);
}

function sampleOf(
  text: string,
  isWhole: boolean,
  delimiter: string,
  line: number,
  request: LayoutRequest,
): CsvRecord[] {
  const reader = new RecordReader(request.shownPath, { delimiter, quote: request.quote ?? '"' }, line);
  const records: CsvRecord[] = [];
  try {
    for (const more of isWhole ? [text, undefined] : [text]) {
      for (const record of reader.read(more)) if (records.push(record) >= SAMPLE_RECORDS) return records;
    }
  } catch (error) {
    // With the right delimiter, reading the rows will report it.
    if (!(error instanceof TerraceError)) throw error;
  }
  return records;
}

export const isBlank = ({ fields }: CsvRecord): boolean => fields.every((field) => field.trim() === '');

export const filledIn = ({ fields }: CsvRecord): number => fields.filter((field) => field.trim() !== '').length;

/** A year may well name a column. */
export function mayBeName(field: string): boolean {
  return /^\s*(19|20)\d\d\s*$/.test(field) || !isValue(field);
}

export function isValue(field: string): boolean {
  const text = field.trim();
  return (
    /^(true|false)$/i.test(text) ||
    DECIMAL_SEPARATORS.some((separator) => readNumber(text, separator) !== undefined) ||
    DATE_ORDERS.some((order) => readDate(text, order) !== undefined)
  );
}

/** The largest, among equally common ones. */
function commonest(numbers: readonly number[]): number {
  const count = (number: number): number => numbers.filter((other) => other === number).length;
  return [...new Set(numbers)].sort((a, b) => count(b) - count(a) || b - a)[0] ?? 0;
}

function readingOf(
  sample: readonly CsvRecord[],
  delimiter: string,
  firstLine: number,
  request: LayoutRequest,
): Reading {
  const records = sample.filter((record) => !isBlank(record));
  const from = (index: number, rival?: number): Reading => {
    const { fields = [], line = firstLine } = records[index] ?? {};
    const isEven = records.slice(index).every((record) => record.fields.length === fields.length);
    return { delimiter, headerLine: line, hasTitle: index > 0, width: fields.length, isEven, rival };
  };
  if (request.headerLine !== undefined) return from(0);

  const fullest = Math.max(0, ...records.map(filledIn));
  const width = commonest(records.slice(records.length / 2).map(({ fields }) => fields.length));
  const isAboveGap = (record: CsvRecord): boolean => isBlank(sample[sample.indexOf(record) + 1] ?? record);
  // A header may leave its first name out, as pandas does, or its last, but not most of them.
  const isTitle = (record: CsvRecord): boolean =>
    record.fields.length < width
      ? filledIn(record) <= Math.max(1, fullest / 2) || isAboveGap(record)
      : filledIn(record) <= fullest / 2 && (record.fields[0]?.trim() !== '' || fullest > 3);
  const index = records.findIndex((record) => !isTitle(record));
  const [title, header] = [records[index - 1], records[index]];
  const rows = records.slice(index + 1).filter(({ fields }) => fields.length === header?.fields.length);
  if (!title || !header || 2 * rows.length < records.length - index - 1) return from(0);

  const namedValues = header.fields.filter((name, column) => {
    const values = rows.map(({ fields }) => fields[column] ?? '').filter((field) => field.trim() !== '');
    return !isValue(name) && values.length > 0 && values.every(isValue);
  });
  const isNames = header.fields.every(mayBeName);
  // One word with separators after it could be a header that leaves names out, over a first row with gaps in it.
  const isLikeHeader =
    title.fields.length === width && (filledIn(title) > 1 || width < 3) && !/\S \S/.test(title.fields[0] ?? '');
  if (isNames && (namedValues.length > Number(isLikeHeader) || isAboveGap(title))) return from(index);
  return from(0, isNames || isAboveGap(title) ? header.line : undefined);
}
