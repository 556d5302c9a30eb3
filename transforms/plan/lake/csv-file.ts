import { TerraceError } from '../../diagnostics/error.js';
import type { CsvRecord } from '../../project/csv/records.js';
import type { Encoding } from '../../project/files/encoding.js';
import type { CsvLayout } from '../../warehouses/external-table.js';
import { ColumnSurvey } from './column-survey.js';
import { verdictsOn, type Verdict } from './column-verdicts.js';
import { namesIn, type CsvFrame } from './csv-headers.js';
import { rowsOf } from './csv-rows.js';
import { csvShape } from './csv-shape.js';
import type { Declaration } from './declaration.js';
import { lakeError } from './faults.js';
import { SAMPLE_ROWS, type FileSurvey } from './file-survey.js';
import { hasShape } from './row-scan.js';
import { encodingOf, storageOddities } from './text.js';

const GROUPED = String.raw`[-+]?[1-9]\d{0,2}\.\d{3}(?!\d)`;

export async function surveyCsv(frame: CsvFrame, declaration: Declaration): Promise<FileSurvey> {
  const { file, header, delimiter, width } = frame;
  const { table, shown } = declaration;
  const { csv } = table;
  if (width === 0) return { path: file.path, oddities: [], verdicts: new Map(), isEmpty: true };
  const oddities = new Set([...storageOddities(file, 'utf-8'), ...layoutOddities(frame, csv)]);
  const setting = { file: file.path, table, shown, mayBeLocal: delimiter !== ',', hasSemicolons: delimiter === ';' };
  const names = header ? namesIn(header) : [];
  const found = (verdicts: readonly Verdict[]): FileSurvey => ({
    path: file.path,
    oddities: [...oddities],
    warning: frame.warning,
    verdicts: new Map(verdicts.map((verdict, index) => [factsKey(names[index], index), verdict])),
  });

  const sampled = oddities.size === 0 && !shown ? await quickLook(frame, declaration) : undefined;
  if (sampled) return found(verdictsOn(sampled, setting));

  const encoding = await encodingOf(file);
  for (const oddity of storageOddities(file, encoding)) oddities.add(oddity);
  const columns = columnsOf(frame, declaration);
  for await (const rows of rowsOf(frame, encoding, csv, (oddity) => oddities.add(oddity))) look(rows, columns, csv);
  const verdicts = verdictsOn(columns, setting);
  for (const { oddity } of verdicts) if (oddity) oddities.add(oddity);
  if (oddities.size === 0 && !(await hasShape(file, csvShape(frame, csv, Array<undefined>(width).fill(undefined)))))
    oddities.add('line ends, blank lines or padding');
  if (oddities.size === 0) return { ...found(verdicts), hasHash: columns.some(({ hasHash }) => hasHash) };
  return { ...found(verdicts), rewrite: () => rewritten(frame, encoding, csv, verdicts) };
}

/** The warehouse makes up a name for a column that has none. */
export function factsKey(name: string | undefined, index: number): string {
  return name === undefined || name === '' ? `\0${index}` : name.toLowerCase();
}

function layoutOddities({ delimiter, skipped }: CsvFrame, csv: CsvLayout): string[] {
  return [
    ...(delimiter === csv.delimiter ? [] : [`${JSON.stringify(delimiter)} between columns`]),
    ...(skipped === csv.skipRows ? [] : [`rows from line ${skipped + 1}`]),
  ];
}

function columnsOf({ header, width }: CsvFrame, { table, columns }: Declaration): ColumnSurvey[] {
  return Array.from({ length: width }, (_, index) => {
    const name = columns[index]?.name ?? header?.fields[index]?.trim() ?? '';
    return new ColumnSurvey(name === '' ? String(index + 1) : name, columns[index], table);
  });
}

function look(rows: readonly CsvRecord[], columns: readonly ColumnSurvey[], { nullMarker }: CsvLayout): void {
  for (const { fields, line } of rows)
    fields.forEach((field, index) => {
      if (field !== nullMarker) columns[index]?.add(field, line);
    });
}

/** The columns of a file that proves clean without being parsed. Undefined if it does not. */
async function quickLook(frame: CsvFrame, declaration: Declaration): Promise<ColumnSurvey[] | undefined> {
  const { csv } = declaration.table;
  const columns = columnsOf(frame, declaration);
  const isTyped = declaration.columns.length > 0;
  const mayGroup = frame.delimiter === ';' && !declaration.table.decimalSeparator;
  try {
    if (!isTyped || mayGroup) {
      for await (const rows of rowsOf(frame, 'utf-8', csv)) {
        look(rows.slice(0, SAMPLE_ROWS), columns, csv);
        break;
      }
    }
  } catch (error) {
    // The careful reading knows the encoding, and will say it better.
    if (error instanceof TerraceError) return undefined;
    throw error;
  }
  // Whether 1.234 deserves a warning takes all the values to tell, unless the first rows prove the point.
  const guard = mayGroup && !columns.some((column) => column.showsPoint()) ? `(?!${GROUPED})` : '';
  const patterns = columns.map((column) => column.pattern()).map((pattern) => pattern && guard + pattern);
  const shape = csvShape(frame, csv, patterns);
  const row = isTyped ? shape.row : `(?!#)(?:${shape.row})`;
  return (await hasShape(frame.file, { ...shape, row })) ? columns : undefined;
}

async function* rewritten(
  frame: CsvFrame,
  encoding: Encoding,
  csv: CsvLayout,
  verdicts: readonly Verdict[],
): AsyncGenerator<string> {
  const { delimiter, quote, nullMarker, skipRows } = csv;
  let lineEnd: string | undefined;
  const written = (fields: readonly string[], line: number): string => {
    const cells = fields.map((field) => {
      const isPlain = !/[\r\n]/.test(field) && !field.includes(delimiter);
      if (quote !== '')
        return isPlain && !field.includes(quote) ? field : quote + field.replaceAll(quote, quote + quote) + quote;
      if (isPlain) return field;
      const message = `A value holds ${JSON.stringify(delimiter)}, and the source has no 'quote'`;
      throw lakeError(frame.file.path, line, message, "Set the source's 'field_delimiter' to that of the file.");
    });
    const row = cells.join(delimiter);
    // The warehouse takes the first line end that it meets for that of the file, even inside quotes.
    return row + (lineEnd ??= /\r\n?|\n/.exec(row)?.[0] ?? '\n');
  };
  const names = verdicts.map((_, index) => frame.header?.fields[index]?.trim().replace(/\r\n?/g, '\n') ?? '-');
  if (skipRows > 0) yield written(names, 1).repeat(skipRows);
  for await (const rows of rowsOf(frame, encoding, csv)) {
    const respelt = (field: string, index: number): string => {
      const respell = verdicts[index]?.respell;
      return respell && field !== nullMarker ? (respell(field) ?? nullMarker) : field;
    };
    yield rows.map(({ fields, line }) => written(fields.map(respelt), line)).join('');
  }
}
