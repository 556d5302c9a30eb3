import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { parse, type CsvError, type Info, type Options } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import { readProjectFile, type ProjectFile } from '../files/package-files.js';
import { encodingError, markedEncoding } from '../files/text-file.js';

export interface CsvRecord {
  readonly fields: readonly string[];
  /** The line on which the record ends. */
  readonly line: number;
  /** How many empty lines the file has had up to it. */
  readonly blankLines: number;
}

export function seedError(file: ProjectFile, line: number, message: string, remedy: string): TerraceError {
  return new TerraceError('project', `${message}\n  at ${file.shownPath}:${line}`, { remedy });
}

/** Streams a seed's records, the header first. Every record has as many fields as the header. */
export async function* readRecords(file: ProjectFile, delimiter: string): AsyncGenerator<CsvRecord> {
  const { options, explain } = csvReading(file, delimiter, (record) => record);
  const parser = parse(options);
  // A failure in any stage reaches the loop below through the parser.
  pipeline(
    createReadStream(file.absolutePath),
    (bytes: AsyncIterable<Buffer>) => decode(bytes, file),
    parser,
    () => undefined,
  );
  try {
    let earlier: number | undefined;
    for await (const record of parser as AsyncIterable<CsvRecord>) {
      // With one column, a blank line between two rows is the only way to write a null.
      const nulls = record.fields.length === 1 ? record.blankLines - (earlier ?? record.blankLines) : 0;
      for (let count = 0; count < nulls; count++) yield { ...record, fields: [''] };
      earlier = record.blankLines;
      yield record;
    }
  } catch (error) {
    throw explain(error);
  }
}

/** Checks every record as `readRecords` does, but without waiting, and returns the first. */
export function checkRecords(file: ProjectFile, delimiter: string): CsvRecord | undefined {
  let header: CsvRecord | undefined;
  const { options, explain } = csvReading(file, delimiter, (record) => void (header ??= record));
  try {
    parseAtOnce(readProjectFile(file).text, options);
  } catch (error) {
    throw explain(error);
  }
  return header;
}

function csvReading(
  file: ProjectFile,
  delimiter: string,
  keep: (record: CsvRecord) => CsvRecord | undefined,
): { options: Options; explain: (error: unknown) => TerraceError } {
  let width: number | undefined;
  let line = 0;
  const check = (fields: string[], { lines, empty_lines: blankLines }: Info): CsvRecord | undefined => {
    line = lines;
    if (width === undefined && delimiter === ',') refuseOtherDelimiter(file, { fields, line, blankLines });
    width ??= fields.length;
    if (fields.length === width) return keep({ fields, line, blankLines });
    if (fields.join('').trim() === '') return undefined;
    const remedy = `Put quotes around a value that contains '${delimiter}', or set the seed's 'delimiter'.`;
    throw seedError(file, line, `This row has ${fields.length} field(s), but the header has ${width}.`, remedy);
  };
  return {
    options: {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      skip_empty_lines: true,
      // A quote in the middle of a field is text, as in 5" nails. Field counts are checked above, with a better message.
      relax_quotes: true,
      relax_column_count: true,
      // The parser passes on whatever this returns, though its types allow only a list.
      on_record: check as unknown as Options['on_record'],
    },
    explain(error): TerraceError {
      if (error instanceof TerraceError) return error;
      return (error as Partial<CsvError>).code === 'CSV_QUOTE_NOT_CLOSED'
        ? seedError(file, line + 1, 'A quote is never closed.', 'Close it, and double any quote inside a value.')
        : seedError(
            file,
            line + 1,
            `Cannot read the seed: ${messageOf(error)}`,
            'Check that it is a readable CSV file.',
          );
    },
  };
}

function refuseOtherDelimiter(file: ProjectFile, { fields, line }: CsvRecord): void {
  const other = fields.length === 1 && /[;\t|]/.exec(fields[0]?.trim() ?? '')?.[0];
  if (!other) return;
  const remedy = `Set the seed's config 'delimiter: ${JSON.stringify(other)}', or save the file with commas.`;
  throw seedError(file, line, `The header is separated by ${JSON.stringify(other)}, not by commas.`, remedy);
}

async function* decode(chunks: AsyncIterable<Buffer>, file: ProjectFile): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const next = (chunk?: Buffer): string => {
    decoder ??= new TextDecoder(chunk && markedEncoding(chunk), { fatal: true });
    try {
      const text = decoder.decode(chunk, { stream: chunk !== undefined });
      if (!text.includes('\0')) return text;
    } catch {
      // Reported below, like the NUL bytes of UTF-16 without a byte-order mark.
    }
    throw encodingError(file.shownPath);
  };
  for await (const chunk of chunks) yield next(chunk);
  yield next();
}
