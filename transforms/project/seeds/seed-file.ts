import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { CsvError, parse, type Info } from 'csv-parse';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import type { ProjectFile } from '../files/package-files.js';
import { encodingError, markedEncoding } from '../files/text-file.js';

export interface CsvRecord {
  readonly fields: readonly string[];
  /** The line on which the record ends. */
  readonly line: number;
}

export function seedError(file: ProjectFile, line: number, message: string, remedy: string): TerraceError {
  return new TerraceError('project', `${message}\n  at ${file.shownPath}:${line}`, { remedy });
}

/** Streams a seed's records, the header first. Every record has as many fields as the header. */
export async function* readRecords(file: ProjectFile, delimiter: string): AsyncGenerator<CsvRecord> {
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    skip_empty_lines: true,
    // A quote in the middle of a field is text, as in 5" nails. Field counts are checked below, with a better message.
    relax_quotes: true,
    relax_column_count: true,
    info: true,
  });
  // A failure in any stage reaches the loop below through the parser.
  pipeline(
    createReadStream(file.absolutePath),
    (bytes: AsyncIterable<Buffer>) => decode(bytes, file),
    parser,
    () => undefined,
  );
  let width: number | undefined;
  let line = 0;
  try {
    for await (const { record: fields, info } of parser as AsyncIterable<{ record: string[]; info: Info }>) {
      line = info.lines;
      width ??= fields.length;
      if (fields.length === width) yield { fields, line };
      else if (fields.join('').trim() !== '') {
        const remedy = `Put quotes around a value that contains '${delimiter}', or set the seed's 'delimiter'.`;
        throw seedError(file, line, `This row has ${fields.length} field(s), but the header has ${width}.`, remedy);
      }
    }
  } catch (error) {
    if (error instanceof TerraceError) throw error;
    if (error instanceof CsvError && error.code === 'CSV_QUOTE_NOT_CLOSED') {
      throw seedError(file, line + 1, 'A quote is never closed.', 'Close it, and double any quote inside a value.');
    }
    throw seedError(
      file,
      line + 1,
      `Cannot read the seed: ${messageOf(error)}`,
      'Check that it is a readable CSV file.',
    );
  }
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
