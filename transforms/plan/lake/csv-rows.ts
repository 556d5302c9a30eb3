import { fromLine, HEAD_LENGTH, isBlank } from '../../project/csv/layout.js';
import { RecordReader, type CsvRecord } from '../../project/csv/records.js';
import type { Encoding } from '../../project/files/encoding.js';
import type { CsvLayout } from '../../warehouses/external-table.js';
import { namesIn, type CsvFrame } from './csv-headers.js';
import { lakeError } from './faults.js';
import { textOf } from './text.js';

/** A file's rows, some at a time, each with a field for every column. `notice` is told what had to be left out. */
export async function* rowsOf(
  frame: CsvFrame,
  encoding: Encoding,
  csv: CsvLayout,
  notice: (oddity: string) => void = () => undefined,
): AsyncGenerator<CsvRecord[]> {
  const reader = new RecordReader(frame.file.path, { delimiter: frame.delimiter, quote: csv.quote }, frame.skipped + 1);
  const tidy = tidier(frame, csv, notice);
  let start: string | undefined = '';
  for await (const chunk of textOf(frame.file, encoding)) {
    if (start === undefined) yield tidy(reader.read(chunk));
    else if ((start += chunk).length >= HEAD_LENGTH) {
      yield tidy(reader.read(fromLine(start, frame.skipped + 1)));
      start = undefined;
    }
  }
  if (start !== undefined) yield tidy(reader.read(fromLine(start, frame.skipped + 1)));
  yield tidy(reader.read());
}

function tidier(
  { file, header, width, delimiter }: CsvFrame,
  { jaggedRows, nullMarker }: CsvLayout,
  notice: (oddity: string) => void,
): (records: Iterable<CsvRecord>) => CsvRecord[] {
  const names = header && width > 1 ? namesIn(header) : undefined;
  const isHeader = (fields: readonly string[]): boolean =>
    names?.length === fields.length && fields.every((field, index) => field.trim() === names[index]);
  let blanks = 0;
  /** Some programs end every row with a delimiter. One row that does so among others has a value too many. */
  let padded: number | undefined;
  return (records) => {
    const rows: CsvRecord[] = [];
    for (const record of records) {
      const { fields, line } = record;
      if (fields.length !== width && isBlank(record)) blanks++;
      else if (isHeader(fields)) notice('a repeated header');
      else {
        // With one column, a blank line between two rows is the only way to write a null.
        for (; width === 1 && blanks > 0; blanks--) rows.push({ fields: [''], line });
        const endsEmpty = fields.length > width && fields.slice(width).every((field) => field.trim() === '');
        padded ??= endsEmpty ? fields.length : width;
        if (fields.length !== padded && !(jaggedRows && fields.length <= width)) throw ragged(record, padded);
        if (fields.length > width && !endsEmpty) throw ragged(record, width);
        while (fields.length < width) fields.push(nullMarker);
        fields.length = width;
        rows.push(record);
      }
    }
    return rows;
  };

  function ragged({ fields, line }: CsvRecord, wanted: number): Error {
    const remedy =
      fields.length > wanted
        ? `Put quotes around a value that contains ${JSON.stringify(delimiter)}, or declare every column.`
        : "Mend the row, or check the source's 'field_delimiter', 'skip_leading_rows' and 'allow_jagged_rows'.";
    return lakeError(file.path, line, `A row has ${fields.length} field(s), and not ${wanted}`, remedy);
  }
}
