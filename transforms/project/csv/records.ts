import { lineError } from '../../diagnostics/line-error.js';
import { countLineEnds } from '../files/encoding.js';

export interface CsvRecord {
  /** None for an empty line. */
  readonly fields: string[];
  /** The line on which the record starts. */
  readonly line: number;
  /** Whether it has a quote anywhere. */
  readonly isQuoted?: boolean;
}

export interface CsvSyntax {
  readonly delimiter: string;
  /** Empty where nothing is quoted. */
  readonly quote: string;
  /** Whether a backslash, and not a second quote, marks a quote inside quotes. */
  readonly backslashes?: boolean;
}

const LONGEST_RECORD = 16_000_000;

const pattern = (text: string): string => text.replace(/[$(-+.?[-^{-}]/g, '\\$&');

/**
 * Splits text into records as it arrives. Inside a field without quotes, a quote is text, as in 5" nails. Text after a
 * closing quote is an error, because a lost quote joins rows. CSV libraries allow both of these or neither.
 */
export class RecordReader {
  private text = '';
  private at = 0;
  private line: number;
  private isComplete = false;
  /** An unfinished record is tried again only once it has doubled, which keeps a long one linear. */
  private wanted = 0;
  private readonly lineEnd = /[\r\n]|$/g;
  private readonly fieldEnd: RegExp;
  private readonly paddedQuote: RegExp;
  private readonly quoteMark: RegExp;

  constructor(
    private readonly shownPath: string,
    private readonly syntax: CsvSyntax,
    firstLine = 1,
  ) {
    const [delimiter, quote] = [pattern(syntax.delimiter), pattern(syntax.quote)];
    this.line = firstLine;
    this.fieldEnd = new RegExp(`${delimiter}|[\\r\\n]|$`, 'g');
    this.paddedQuote = new RegExp(
      ` +(?=${quote}[^${quote}\\r\\n]*(?:${quote}{2}[^${quote}\\r\\n]*){0,999}${quote} *(?:${delimiter}|[\\r\\n]|$))`,
      'y',
    );
    this.quoteMark = new RegExp(syntax.backslashes ? `\\\\[\\\\${quote}]|${quote}` : `${quote}{1,2}`, 'g');
  }

  /** The records that `more` completes. Without it, the last one. */
  *read(more?: string): Generator<CsvRecord> {
    this.text = this.text.slice(this.at) + (more ?? '');
    this.at = 0;
    this.isComplete = more === undefined;
    if (!this.isComplete && this.text.length < this.wanted) return;
    while (this.at < this.text.length) {
      const record = this.next();
      if (!record) break;
      yield record;
    }
    const left = this.text.length - this.at;
    this.wanted = Math.min(2 * left, LONGEST_RECORD + 1);
    if (left > LONGEST_RECORD) {
      const message = `This row passes the limit of ${LONGEST_RECORD.toLocaleString('en-US')} characters.`;
      throw lineError(this.shownPath, this.line, message, 'Check for a quote that is never closed.');
    }
  }

  private next(): CsvRecord | undefined {
    const { text, at, line, syntax } = this;
    let end = this.find(this.lineEnd, at);
    if (this.mayGoOn(end)) return undefined;
    const plain = text.slice(at, end);
    let fields: string[] = [];
    const isQuoted = syntax.quote !== '' && plain.includes(syntax.quote);
    if (isQuoted) {
      end = this.splitQuoted(fields);
      if (this.mayGoOn(end)) return undefined;
      this.line += countLineEnds(text.slice(at, end));
    } else if (plain !== '') fields = plain.split(syntax.delimiter);
    this.at = end + (text.startsWith('\r\n', end) ? 2 : 1);
    this.line++;
    return { fields, line, isQuoted };
  }

  /** Returns where the record ends. */
  private splitQuoted(fields: string[]): number {
    const { text, syntax } = this;
    for (let at = this.at; ; at += syntax.delimiter.length) {
      // Whether a padded field is quoted shows only at the end of its line.
      if (text[at] === ' ' && syntax.delimiter !== ' ') {
        this.paddedQuote.lastIndex = at;
        if (this.paddedQuote.test(text)) at = this.paddedQuote.lastIndex;
        if (text[at] !== ' ' && this.mayGoOn(this.find(this.lineEnd, at))) return text.length;
      }
      if (text.startsWith(syntax.quote, at)) at = this.readQuoted(at, fields);
      else fields.push(text.slice(at, (at = this.find(this.fieldEnd, at))));
      if (!text.startsWith(syntax.delimiter, at)) return at;
    }
  }

  /** Returns where the field ends. */
  private readQuoted(start: number, fields: string[]): number {
    const { text, quoteMark } = this;
    const { quote } = this.syntax;
    const lineAt = (offset: number): number => this.line + countLineEnds(text.slice(this.at, offset));
    const remedy = `Close the quote, and write each ${quote} inside a quoted value twice.`;
    let value = '';
    for (let from = (quoteMark.lastIndex = start + 1); ; from = quoteMark.lastIndex) {
      const mark = quoteMark.exec(text);
      if (!mark) {
        if (!this.isComplete) return text.length;
        throw lineError(
          this.shownPath,
          lineAt(start),
          `The quote of column ${fields.length + 1} is never closed.`,
          remedy,
        );
      }
      value += text.slice(from, mark.index) + mark[0].slice(1);
      if (mark[0] !== quote) continue;
      const end = this.find(this.fieldEnd, mark.index + 1);
      if (this.mayGoOn(end) || text.slice(mark.index + 1, end).trim() === '') {
        fields.push(value);
        return end;
      }
      const where = lineAt(end) === lineAt(start) ? '' : `, on line ${lineAt(end)}`;
      const message = `Column ${fields.length + 1} goes on after its closing quote${where}.`;
      throw lineError(this.shownPath, lineAt(start), message, remedy);
    }
  }

  /** A CR that ends the text so far may be half of a CRLF. */
  private mayGoOn(end: number): boolean {
    return !this.isComplete && end >= this.text.length - Number(this.text[end] === '\r');
  }

  private find(mark: RegExp, from: number): number {
    mark.lastIndex = from;
    return mark.exec(this.text)?.index ?? this.text.length;
  }
}

export function* recordsIn(
  chunks: Iterable<string>,
  shownPath: string,
  syntax: CsvSyntax,
  firstLine?: number,
): Generator<CsvRecord> {
  const reader = new RecordReader(shownPath, syntax, firstLine);
  for (const chunk of chunks) yield* reader.read(chunk);
  yield* reader.read();
}
