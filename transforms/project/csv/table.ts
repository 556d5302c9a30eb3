import { TerraceError } from '../../diagnostics/error.js';
import { lineError, shownValue } from '../../diagnostics/line-error.js';
import { findLayout, fromLine, HEAD_LENGTH, isBlank, type CsvLayout, type LayoutRequest } from './layout.js';
import { recordsIn, type CsvRecord, type CsvSyntax } from './records.js';

export interface TableRequest extends LayoutRequest {
  /** Whether a row may leave out its last columns. A blank line is then no row, whatever the width. */
  readonly isJagged?: boolean;
}

/** CSV text with a header, which is read again for each pass over its rows. */
export class CsvTable {
  readonly layout: CsvLayout;
  /** Without the spaces around them. A column may have none. */
  readonly names: readonly string[];
  private syntax: CsvSyntax;

  constructor(
    private readonly chunks: () => Iterable<string>,
    private readonly request: TableRequest,
  ) {
    const head = this.head();
    this.layout = findLayout(head, head.length < HEAD_LENGTH, request);
    this.syntax = { delimiter: this.layout.delimiter, quote: request.quote ?? '"' };
    const [header] = this.records();
    this.names = header && !isBlank(header) ? header.fields.map((field) => field.trim()) : [];
    refuseRepeats(this.names, request.shownPath, this.layout.headerLine);
  }

  /** Each has a field for every name. */
  *rows(): Generator<CsvRecord> {
    const width = this.names.length;
    let blanks: { line: number; count: number } | undefined;
    const records = this.records();
    records.next();
    for (const record of records) {
      const { fields, line } = record;
      if (fields.length !== width && isBlank(record)) {
        blanks = { line: blanks?.line ?? line, count: (blanks?.count ?? 0) + 1 };
        continue;
      }
      // With one column, a blank line between two rows is the only way to write a null.
      for (let index = 0; width === 1 && !this.request.isJagged && blanks && index < blanks.count; index++)
        yield { fields: [''], line: blanks.line + index };
      blanks = undefined;
      while (this.request.isJagged && fields.length < width) fields.push('');
      if (fields.length !== width) throw this.ragged(record);
      yield record;
    }
  }

  /** For a file that standard CSV cannot read. Returns whether it is valid with backslashes, and then reads it so. */
  tryBackslashes(): boolean {
    const standard = this.syntax;
    if (!this.hasBackslashes()) return false;
    this.syntax = { ...standard, backslashes: true };
    try {
      for (const rows = this.rows(); !rows.next().done;);
      return true;
    } catch (error) {
      if (!(error instanceof TerraceError)) throw error;
      this.syntax = standard;
      return false;
    }
  }

  private hasBackslashes(): boolean {
    let end = '';
    for (const chunk of this.chunks()) {
      if ((end + chunk).includes(`\\${this.syntax.quote}`)) return true;
      end = chunk.slice(-1);
    }
    return false;
  }

  private head(): string {
    let head = '';
    for (const chunk of this.chunks()) if ((head += chunk).length >= HEAD_LENGTH) break;
    return head;
  }

  private records(): Generator<CsvRecord> {
    const { headerLine } = this.layout;
    return recordsIn(below(this.chunks(), headerLine), this.request.shownPath, this.syntax, headerLine);
  }

  private ragged({ fields, line }: CsvRecord): TerraceError {
    const { delimiter, headerLine } = this.layout;
    const { settings } = this.request;
    const width = this.names.length;
    const message = `This row has ${fields.length} field(s), but the header on line ${headerLine} has ${width}.`;
    let cure = `Put quotes around a value that contains ${JSON.stringify(delimiter)}.`;
    if (fields.length < width) cure = 'Give the row a field for each column, or remove it.';
    else if (fields.slice(width).join('') === '') cure += ' If every row ends in one, end the header in one too.';
    else if (width === 1) cure += ` If the file has one column, ${settings.delimiter(delimiter === ',' ? ';' : ',')}.`;
    const title =
      line <= headerLine + 2 && fields.length > width
        ? ` If this row is the header, ${settings.headerLine(line)}.`
        : '';
    return lineError(this.request.shownPath, line, message, cure + title);
  }
}

function* below(chunks: Iterable<string>, line: number): Generator<string> {
  let start: string | undefined = '';
  for (const chunk of chunks) {
    if (start === undefined) yield chunk;
    else if ((start += chunk).length >= HEAD_LENGTH) {
      yield fromLine(start, line);
      start = undefined;
    }
  }
  if (start !== undefined) yield fromLine(start, line);
}

/** Warehouses tell no two names apart by their case. */
export function refuseRepeats(names: readonly string[], shownPath: string, line: number): void {
  const places = new Map<string, number>();
  for (const [index, name] of names.entries()) {
    const earlier = places.get(name.toLowerCase());
    if (earlier !== undefined && name !== '') {
      const message = `The column ${shownValue(name)} appears twice, as columns ${earlier + 1} and ${index + 1}.`;
      throw lineError(shownPath, line, message, 'Rename one.');
    }
    places.set(name.toLowerCase(), index);
  }
}
