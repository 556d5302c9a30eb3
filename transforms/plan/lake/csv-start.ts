import { TerraceError } from '../../diagnostics/error.js';
import { DELIMITERS, EXCEL_SEPARATOR, findLayout, fromLine, isBlank } from '../../project/csv/layout.js';
import { RecordReader, type CsvRecord } from '../../project/csv/records.js';
import type { LakeFile } from './bytes.js';
import type { Declaration } from './declaration.js';
import { excerpt, FETCH_AGAIN, lakeError } from './faults.js';
import { headOf } from './text.js';

/** The first records of a CSV file, split at its own delimiter. */
export interface CsvStart {
  readonly file: LakeFile;
  readonly delimiter: string;
  readonly lineEnd: string;
  readonly hasSeparatorLine: boolean;
  /** The last line with anything on it. Infinity in a long file. */
  readonly lastLine: number;
  /** Those that are not blank. */
  readonly records: readonly CsvRecord[];
  /** Where the header is, if it took no declared columns to tell. */
  readonly headerLine?: number;
}

const RECORDS_KEPT = 20;
/** What a server sends in place of a file: a web page, XML, or one line of JSON. */
const RESPONSE = /^\s*<(?:!doctype html|html[\s>]|\?xml )/i;
const JSON_RESPONSE = /^\s*\{\s*"[^\r\n]*\}\s*$/;

export async function startOf(file: LakeFile, declaration: Declaration): Promise<CsvStart> {
  const { table, columns, isDelimiterGiven } = declaration;
  const { quote, skipRows } = table.csv;
  const { text, isWhole } = await headOf(file);
  if (skipRows > 0 ? RESPONSE.test(text) || JSON_RESPONSE.test(text) : columns.length !== 1 && RESPONSE.test(text)) {
    const message = `The file is not CSV: it starts with ${excerpt(
      text
        .trimStart()
        .split(/[\r\n]/, 1)
        .join(),
    )}`;
    throw lakeError(file.path, 1, message, FETCH_AGAIN);
  }
  const lastLine = isWhole ? text.split(/\r\n?|\n/).findLastIndex((line) => /[^\s,;|]/.test(line)) + 1 : Infinity;
  const stated = EXCEL_SEPARATOR.exec(text)?.[1];
  const given = isDelimiterGiven ? table.csv.delimiter : stated;
  const split = (delimiter: string, from = stated ? 2 : 1): CsvStart => ({
    file,
    delimiter,
    lineEnd: /\r\n?|\n/.exec(text)?.[0] ?? '\n',
    hasSeparatorLine: stated !== undefined,
    lastLine,
    records: recordsFrom(text, isWhole, from, { delimiter, quote }, skipRows + RECORDS_KEPT),
  });
  if (columns.length > 0) return given === undefined ? byWidth(split, declaration) : split(given);

  const { delimiter, headerLine } = findLayout(text, isWhole, {
    shownPath: file.path,
    delimiter: given,
    headerLine: skipRows === 1 ? undefined : Math.max(skipRows, stated ? 2 : 1),
    quote,
    settings: {
      delimiter: (each) => `set 'field_delimiter: ${JSON.stringify(each)}' under the source's 'options'`,
      headerLine: (line) => (line > 1 ? `set 'skip_leading_rows: ${line}'` : "give each column its 'data_type'"),
    },
  });
  return { ...split(delimiter, headerLine), headerLine };
}

function recordsFrom(
  text: string,
  isWhole: boolean,
  firstLine: number,
  syntax: { delimiter: string; quote: string },
  most: number,
): CsvRecord[] {
  const records: CsvRecord[] = [];
  const reader = new RecordReader('', syntax, firstLine);
  try {
    for (const more of [fromLine(text, firstLine), ...(isWhole ? [undefined] : [])]) {
      for (const record of reader.read(more)) {
        // A copy, or each field would keep the whole text alive.
        if (!isBlank(record) && records.push(structuredClone(record)) >= most) return records;
      }
    }
  } catch (error) {
    if (!(error instanceof TerraceError)) throw error;
    // A title need not be valid CSV. Any other fault is reported when the rows are read.
    if (records.length === 0 && firstLine < RECORDS_KEPT)
      return recordsFrom(text, isWhole, firstLine + 1, syntax, most);
  }
  return records;
}

/** The delimiter that gives most rows as many fields as there are columns. */
function byWidth(split: (delimiter: string) => CsvStart, { table, columns }: Declaration): CsvStart {
  const commas = split(',');
  if (columns.length === 1) return commas;
  const fits = ({ fields }: CsvRecord): boolean =>
    fields.length >= (table.csv.jaggedRows ? 2 : columns.length) && fields.slice(columns.length).join('') === '';
  const score = ({ records }: CsvStart): number => records.filter(fits).length;
  const others = DELIMITERS.slice(1);
  const [best = commas, second] = [commas, ...others.map((each) => split(each))].sort((a, b) => score(b) - score(a));
  if (!second || score(second) < score(best) || score(best) === 0) return best;
  const isEither =
    second.records.every(fits) && second.records.every((record) => suits(record, columns, table.csv.skipRows));
  if (best === commas && (!isEither || second.delimiter === '|')) return best;
  const [one, other] = [best, second].map(({ delimiter }) => JSON.stringify(delimiter));
  const remedy = `Say which under the source's 'options', as in field_delimiter: ${other ?? ''}.`;
  throw lakeError(
    best.file.path,
    best.records[0]?.line,
    `The columns may be separated by ${one ?? ''} or by ${other ?? ''}`,
    remedy,
  );
}

/** Whether a row has no word where a number or a date belongs. */
function suits({ fields, line }: CsvRecord, columns: Declaration['columns'], skipRows: number): boolean {
  return (
    line <= skipRows ||
    columns.every(({ value }, index) => value.kind === 'text' || !/^\p{L}/u.test(fields[index] ?? ''))
  );
}
