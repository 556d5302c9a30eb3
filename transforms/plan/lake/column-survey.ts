import { DATE_ORDERS, isDayAndMonth, readDate } from '../../project/csv/dates.js';
import { DECIMAL_SEPARATORS, readNumber } from '../../project/csv/numbers.js';
import type { ExternalTable } from '../../warehouses/external-table.js';
import { ColumnFacts } from './column-facts.js';
import type { DeclaredColumn } from './declaration.js';
import { atMost, DOUBLE_DIGITS, isRounded } from './digits.js';

export interface Sighting {
  readonly text: string;
  readonly line: number;
}

/** One way to read all of a column's values. */
export interface Reading {
  readonly setting: 'decimal_separator' | 'date_order';
  /** The value of the setting that picks it. */
  readonly choice: string;
  /** The value as the warehouse must get it, or undefined if it is none in this reading. */
  readonly read: (text: string) => string | undefined;
  readonly facts: ColumnFacts;
  /** The first value that it cannot read, the first that it respells, and the first that the type would round. */
  failed?: Sighting;
  respelt?: Sighting;
  rounded?: Sighting;
}

const NOT_FINITE = /^[-+]?(nan|inf(inity)?)$/i;
/** Year first, which the warehouse reads by itself. */
const YEAR_FIRST = /^(\d{4}([-/])\d\d?\2\d\d?(?!\d)(?!.*\d ?[ap]m$)|-?infinity$|epoch$)/i;

/** Follows every reading of one column of one file through its values. */
export class ColumnSurvey {
  readonly readings: readonly Reading[];
  /** Of the values as they stand. */
  readonly facts = new ColumnFacts();
  /** The first value that two readings take for different things. */
  disputed: Sighting | undefined;
  hasComma = false;
  hasHash = false;
  /** Whether spaces stand for a null where the type has no use for them. */
  hasBlanks = false;

  constructor(
    /** As messages give it. */
    readonly name: string,
    readonly declared: DeclaredColumn | undefined,
    private readonly table: ExternalTable,
  ) {
    const kind = declared?.value.kind;
    const isNumber = kind === 'integer' || kind === 'decimal' || kind === 'float';
    const isDate = kind === 'date' || kind === 'timestamp' || kind === 'instant';
    this.readings = [
      ...(isNumber || (!declared && table.format === 'csv') ? this.numberReadings() : []),
      ...(isDate || !declared ? this.dateReadings() : []),
    ];
  }

  add(field: string, line: number): void {
    if (this.declared && this.readings.length === 0) return;
    const text = field.trim();
    if (text === '') {
      this.hasBlanks ||= this.declared !== undefined;
      return;
    }
    if (!this.declared) this.facts.add(text);
    this.hasHash ||= !this.declared && text.startsWith('#');
    this.hasComma ||= text.includes(',');
    let first: string | undefined;
    for (const reading of this.readings) {
      if (reading.failed ?? reading.facts.zeroPadded) continue;
      const value = reading.read(text);
      if (value === undefined) {
        reading.failed = { text, line };
        continue;
      }
      if (value !== text) reading.respelt ??= { text, line };
      if (value !== (first ??= value)) this.disputed ??= { text, line };
      if (!this.declared) reading.facts.add(value);
      else if (reading.setting === 'decimal_separator' && isRounded(value, this.declared.value))
        reading.rounded ??= { text, line };
    }
  }

  /** Matches values that would change nothing about how the column is read. Undefined if none could. */
  pattern(): string | undefined {
    const hasPoint = this.table.decimalSeparator !== ',';
    if (!this.declared) {
      if (this.readings.every(({ failed, facts }) => failed ?? facts.zeroPadded)) return this.facts.pattern();
      const isPlain = this.readings.every(
        ({ failed, respelt, choice }) => failed ?? (!respelt || (choice === ',' && hasPoint)),
      );
      return (isPlain ? this.facts.pattern() : undefined) ?? '(?!)';
    }
    const { value } = this.declared;
    const decimals = (pattern: string): string => (hasPoint ? `(?:\\.${pattern})?` : '');
    if (value.kind === 'integer') return `[-+]?\\d+${decimals('0')}`;
    if (value.kind === 'decimal') return `[-+]?\\d+${decimals(atMost(value.scale))}`;
    if (value.kind === 'float') {
      const isHeld = `(?=[\\d.]{1,${DOUBLE_DIGITS}}(?![\\d.])|\\d+\\.\\d{6,}[1-9])`;
      return `[-+]?${isHeld}\\d+${decimals('\\d*')}(?:[eE][-+]?\\d+)?`;
    }
    const time = String.raw`(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z| UTC|[-+]\d\d(?::?\d\d)?)?)?`;
    return this.readings.length > 0 ? String.raw`\d{4}-(?:0[1-9]|1[0-2])-[0-3]\d${time}` : undefined;
  }

  private numberReadings(): Reading[] {
    const isFloat = this.declared === undefined || this.declared.value.kind === 'float';
    return DECIMAL_SEPARATORS.map((choice) => ({
      setting: 'decimal_separator',
      choice,
      read: (text) => readNumber(text, choice) ?? (isFloat && NOT_FINITE.test(text) ? text : undefined),
      facts: new ColumnFacts(),
    }));
  }

  private dateReadings(): Reading[] {
    const { dateOrder, format } = this.table;
    // Of a JSON text, DuckDB takes only the form with hyphens for a date.
    const looksLikeOne = (text: string): boolean =>
      this.declared !== undefined ||
      (isDayAndMonth(text) && (format === 'csv' || text.includes('-'))) ||
      (dateOrder !== undefined && /^\d/.test(text));
    return (dateOrder ? [dateOrder] : DATE_ORDERS).map((choice) => ({
      setting: 'date_order',
      choice,
      read: (text) => (YEAR_FIRST.test(text) ? text : looksLikeOne(text) ? readDate(text, choice) : undefined),
      facts: new ColumnFacts(),
    }));
  }
}
