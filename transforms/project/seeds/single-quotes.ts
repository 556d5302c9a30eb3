import { shownValue } from '../../diagnostics/line-error.js';
import type { Cell } from '../csv/readings.js';
import type { CsvRecord } from '../csv/records.js';
import type { ColumnReading } from './column-reading.js';
import type { SeedNotes } from './notes.js';
import { setTo } from './settings.js';

const ENCLOSED = /^'[^']*(?:''[^']*){0,999}'$/;

/**
 * For dbt, DuckDB may guess that single quotes enclose a seed's values, and public packages rely on it. The guess is
 * followed only where it can hardly be wrong: each column has them around all its values, or only as ''.
 */
export class SingleQuotes {
  private first: Cell | undefined;
  private count = 0;
  private hasOtherQuotes = false;
  private readonly enclosing = new Set<number>();
  private readonly bare = new Set<number>();

  add({ fields, line, isQuoted }: CsvRecord): void {
    this.hasOtherQuotes ||= isQuoted === true;
    if (this.first && this.hasOtherQuotes) return;
    for (const [column, text] of fields.entries()) {
      if (text.includes("'") && ENCLOSED.test(text)) {
        this.first ??= { text, line };
        this.count++;
        if (text !== "''") this.enclosing.add(column);
      } else if (text !== '' && !this.hasOtherQuotes) {
        this.hasOtherQuotes = text.includes("'");
        this.bare.add(column);
      }
    }
  }

  /** `guesses` is whether this warehouse would, for dbt. */
  applyTo(columns: readonly ColumnReading[], guesses: boolean, notes: SeedNotes): readonly ColumnReading[] {
    if (!this.first || this.hasOtherQuotes || [...this.enclosing].some((column) => this.bare.has(column)))
      return columns;
    const { line } = this.first;
    const value = shownValue(this.first.text.slice(1, -1));
    if (!guesses || this.count < 2) {
      const remedy = `If they only enclose it, ${setTo('quote_character', "'")}.`;
      notes.add('info', line, `The value ${value} keeps its single quotes.`, remedy);
      return columns;
    }
    const remedy = `To keep them, ${setTo('quote_character', '"')}.`;
    notes.add(
      'info',
      line,
      `Single quotes are taken off values such as ${value}, as dbt does on this warehouse.`,
      remedy,
    );
    return columns.map((column) => ({
      ...column,
      convert: (field) => column.convert(ENCLOSED.test(field) ? field.slice(1, -1).replaceAll("''", "'") : field),
    }));
  }
}
