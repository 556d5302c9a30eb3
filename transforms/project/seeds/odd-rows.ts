import { isBlank } from '../csv/layout.js';
import type { CsvRecord } from '../csv/records.js';
import type { SeedNotes } from './notes.js';

/** Rows that are valid, and are loaded, but that a spreadsheet or a slip may have put there. */
export class OddRows {
  private empty: { line: number; count: number } | undefined;
  private repeatedHeader: number | undefined;
  private total: number | undefined;

  constructor(private readonly names: readonly string[]) {}

  add(record: CsvRecord): void {
    const { fields, line } = record;
    if (fields.length === 1) return;
    if (isBlank(record)) {
      (this.empty ??= { line, count: 0 }).count++;
      return;
    }
    // Files that were joined end to end leave one. `trim` takes its byte-order mark too.
    if (fields.every((field, index) => field.trim() === this.names[index])) this.repeatedHeader ??= line;
    this.total = /^(grand |sub)?totals?:?$/i.test(fields[0] ?? '') && fields.includes('') ? line : undefined;
  }

  report(notes: SeedNotes): void {
    const { empty, repeatedHeader, total } = this;
    if (empty) {
      const message = `${empty.count} row(s) have only separators, and are loaded as nulls, as in dbt.`;
      notes.add('info', empty.line, message, 'Remove them if they are not data.');
    }
    if (repeatedHeader)
      notes.add('warn', repeatedHeader, 'This row repeats the header, and is loaded as data.', 'Remove it.');
    if (total)
      notes.add('info', total, 'The last row looks like a total, and is loaded as data.', 'Remove it if it is one.');
  }
}
