import { DATE_ORDERS, isDayAndMonth, readDate, type DateOrder } from '../../project/csv/dates.js';
import { DECIMAL_SEPARATORS, readNumber } from '../../project/csv/numbers.js';
import type { ExternalTable } from '../../warehouses/external-table.js';
import { ColumnFacts } from './column-facts.js';
import type { DeclaredColumn } from './declaration.js';
import { atMost, DOUBLE_DIGITS, isRounded } from './digits.js';
import { BOOLEAN, CALENDAR_DAY, CLOCK, isBoolean, isRealMoment, isTime, withZone, ZONE } from './plain-values.js';

export interface Sighting {
  readonly text: string;
  readonly line: number;
}

/** One way to read all of a column's values. */
export interface Reading {
  /** Undefined for a type that has one reading only. */
  readonly setting: 'decimal_separator' | 'date_order' | undefined;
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

function onlyReading(accepts: (text: string) => boolean): Reading {
  return {
    setting: undefined,
    choice: '',
    read: (text) => (accepts(text) ? text : undefined),
    facts: new ColumnFacts(),
  };
}

/** Follows every reading of one column of one file through its values. */
export class ColumnSurvey {
  readonly readings: readonly Reading[];
  /** Of the values as they stand. */
  readonly facts = new ColumnFacts();
  /** The first value that two readings take for different things. */
  disputed: Sighting | undefined;
  hasComma = false;
  hasHash = false;
  /** Whether spaces stand for a null, or around a boolean, where the type has no use for them. */
  hasBlanks = false;
  /** Of the fields of a declared struct, or the items of a declared array or map. */
  readonly parts: readonly ColumnSurvey[];

  constructor(
    /** As messages give it. */
    readonly name: string,
    readonly declared: DeclaredColumn | undefined,
    private readonly table: ExternalTable,
    /** The type of the whole column, as it was written. */
    private readonly written = declared?.type ?? '',
  ) {
    const kind = declared?.value.kind;
    const isNumber = kind === 'integer' || kind === 'decimal' || kind === 'float';
    const isDate = kind === 'date' || kind === 'timestamp' || kind === 'instant';
    this.readings = [
      ...(isNumber || (!declared && table.format === 'csv') ? this.numberReadings() : []),
      ...(isDate || !declared ? this.dateReadings() : []),
      ...(kind === 'boolean' ? [onlyReading(isBoolean)] : kind === 'time' ? [onlyReading(isTime)] : []),
    ];
    const nesting = declared?.value.kind === 'other' ? declared.value.nesting : undefined;
    this.parts = (nesting?.parts ?? []).map(
      (part) => new ColumnSurvey(nesting?.kind === 'struct' ? `${name}.${part.name}` : name, part, table, written),
    );
  }

  add(field: string, line: number): void {
    if (this.declared && this.readings.length === 0) return;
    const text = field.trim();
    if (text === '') {
      this.hasBlanks ||= this.declared !== undefined;
      return;
    }
    this.hasBlanks ||= text !== field && this.declared?.value.kind === 'boolean';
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
      if (value !== text) {
        reading.respelt ??= { text, line };
        reading.facts.isRespelt = true;
      }
      if (value !== (first ??= value)) this.disputed ??= { text, line };
      if (!this.declared) reading.facts.add(value);
      else if (reading.setting === 'decimal_separator' && isRounded(value, this.declared.value))
        reading.rounded ??= { text, line };
    }
  }

  /** Whether it holds numbers whose point cannot mark thousands. */
  showsPoint(): boolean {
    const failure = (choice: string): Sighting | undefined =>
      this.readings.find((each) => each.choice === choice)?.failed;
    return !failure('.') && failure(',') !== undefined && !this.facts.zeroPadded;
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
      return `[-+]?${isHeld}\\d+${decimals('\\d*')}(?:[eE][-+]?\\d\\d?)?`;
    }
    if (value.kind === 'boolean') return BOOLEAN;
    if (value.kind === 'time') return CLOCK;
    if (this.needsZone()) return `${CALENDAR_DAY}[ T]${CLOCK}${ZONE}`;
    return this.readings.length > 0 ? `${CALENDAR_DAY}(?:[ T]${CLOCK}${ZONE}?)?` : undefined;
  }

  /** A rehearsal's `timestamp` is an instant too, but its session is always in UTC. */
  private needsZone(): boolean {
    return this.declared?.value.kind === 'instant' && /tz|zone/i.test(this.written);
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
    const needsZone = this.needsZone();
    // Of a JSON text, DuckDB takes only the form with hyphens for a date.
    const looksLikeOne = (text: string): boolean =>
      this.declared !== undefined ||
      (isDayAndMonth(text) && (format === 'csv' || text.includes('-'))) ||
      (dateOrder !== undefined && /^\d/.test(text));
    const read = (text: string, order: DateOrder): string | undefined => {
      if (YEAR_FIRST.test(text)) return !this.declared || isRealMoment(text) ? text : undefined;
      return looksLikeOne(text) ? readDate(text, order) : undefined;
    };
    const finished = (moment: string | undefined): string | undefined =>
      moment && needsZone ? withZone(moment) : moment;
    return (dateOrder ? [dateOrder] : DATE_ORDERS).map((choice) => ({
      setting: 'date_order',
      choice,
      read: (text) => finished(read(text, choice)),
      facts: new ColumnFacts(),
    }));
  }
}
