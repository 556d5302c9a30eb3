import { DATE_ORDERS, isDayAndMonth, readDate, type DateOrder } from '../csv/dates.js';
import { DECIMAL_SEPARATORS, isDressedNumber, readNumber, type DecimalSeparator } from '../csv/numbers.js';
import { Readings, type Cell } from '../csv/readings.js';
import { DateTime } from '../values/date-time.js';
import { NumberRange } from './number-range.js';
import type { SeedSettings } from './settings.js';

/** `iso` has a T before its time. A `near` value would be a number or a date, but for its form. */
export type Kind = 'number' | 'boolean' | 'date' | 'timestamp' | 'iso' | 'local date' | 'near' | 'text';

/** dbt's two forms, of which a column may use only one. With a space, a fraction or a zone makes it text. */
const PLAIN_TIME = /^\d{4}-\d\d?-\d\d?( \d\d?:\d\d?:\d\d?)?$/;
/** A day that every month has needs no calendar. */
const SURELY_DATE = /^[1-9]\d{3}-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/;
const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;
const NUMBER_TYPE =
  /^(u?(tiny|small|big|huge|byte)?int(eger|\d+)?|(big)?(numeric|decimal)|number|float\d*|double|real)\b(?!.*\[)/i;
const DATE_TYPE = /^(date|datetime|timestamp\w*)\b(?!.*\[)/i;
/** Past this many, and a majority, a column is text and nothing more is asked. */
const PLENTY_OF_TEXT = 1000;

export function isNull(text: string): boolean {
  return text === '' || (text.length === 4 && text.toLowerCase() === 'null');
}

export function parseIso(text: string): DateTime | undefined {
  return DateTime.parse(text.replace(/T\d\d:\d\d(?=$|[-+Z])/, '$&:00'));
}

/** What all the values of one column are. */
export class ColumnSurvey {
  /** What its declared type asks of a value. */
  readonly expects: 'number' | 'date' | 'nothing' | undefined;
  /** In the order in which they were met. */
  readonly kinds = new Map<Kind, { first: Cell; count: number }>();
  readonly numbers: Readings<DecimalSeparator>;
  readonly dates: Readings<DateOrder>;
  /** The first value that is not written as SQL writes it. */
  local: Cell | undefined;
  /** The first value that looks like a date in which the order matters, and is none. */
  impossible: Cell | undefined;
  hasTimes = false;
  hasCommas = false;
  private readonly ranges: readonly NumberRange[];
  private readonly separators: readonly DecimalSeparator[];
  private count = 0;
  private isDone: boolean;

  constructor(
    readonly name: string,
    readonly declared: string | undefined,
    private readonly settings: SeedSettings,
  ) {
    if (declared !== undefined)
      this.expects = NUMBER_TYPE.test(declared) ? 'number' : DATE_TYPE.test(declared) ? 'date' : 'nothing';
    this.isDone = this.expects === 'nothing';
    this.separators = settings.decimalSeparator ? [settings.decimalSeparator] : DECIMAL_SEPARATORS;
    this.ranges = this.separators.map(() => new NumberRange());
    this.numbers = new Readings(this.separators, readNumber);
    this.dates = new Readings(settings.dateOrder ? [settings.dateOrder] : DATE_ORDERS, readDate);
  }

  add(field: string, line: number): void {
    if (this.isDone) return;
    const text = field.trim();
    if (isNull(text)) return;
    const kind = this.expects === 'date' ? this.declaredDate(text, line) : this.classify(text, line);
    const tally = this.kinds.get(kind) ?? { first: { text, line }, count: 0 };
    if (tally.count++ === 0) this.kinds.set(kind, tally);
    this.count++;
    this.isDone = !this.expects && kind === 'text' && tally.count > Math.max(PLENTY_OF_TEXT, this.count / 2);
  }

  isSet(setting: keyof SeedSettings): boolean {
    return this.settings[setting] !== undefined;
  }

  range(separator: DecimalSeparator): NumberRange {
    return this.ranges[this.separators.indexOf(separator)] ?? new NumberRange();
  }

  private classify(text: string, line: number): Kind {
    if (!this.expects && SURELY_DATE.test(text)) return 'date';
    if (this.isNumber(text, line)) return 'number';
    if (this.expects) return 'text';
    if (/^(true|false)$/i.test(text)) return 'boolean';
    if (!/\d/.test(text)) return 'text';
    if (ISO_TIME.test(text)) return parseIso(text) ? 'iso' : 'text';
    if (PLAIN_TIME.test(text)) {
      const moment = DateTime.parse(text.replace(/\b\d\b/g, '0$&'));
      return moment ? (moment.typeName === 'date' ? 'date' : 'timestamp') : 'text';
    }
    // A user who has named the order has said that these are dates.
    if (isDayAndMonth(text) || (this.settings.dateOrder && /^\d\d?[-/.]/.test(text)))
      return this.isDate(text, line) ? 'local date' : 'text';
    const isOtherDate = !/^\d\d?[-.]\d/.test(text) && DATE_ORDERS.some((order) => readDate(text, order));
    const isOtherNumber = DECIMAL_SEPARATORS.some((separator) => readNumber(text, separator));
    return isOtherDate || isOtherNumber || isDressedNumber(text) ? 'near' : 'text';
  }

  private isNumber(text: string, line: number): boolean {
    const values = /^[-+]?(nan|inf(inity)?)$/i.test(text) ? this.ranges.map(() => text) : this.numbers.add(text, line);
    if (values.every((value) => value === undefined)) return false;
    values.forEach((value, index) => {
      if (value !== undefined) this.ranges[index]?.add(value, text, line);
    });
    if (values[0] !== text) this.local ??= { text, line };
    this.hasCommas ||= text.includes(',');
    return true;
  }

  /** Each warehouse reads ISO 8601, in more forms than are known here. */
  private declaredDate(text: string, line: number): Kind {
    if (/^\d{4}-/.test(text))
      return /^\d{4}-\d\d?-\d/.test(text) && !readDate(text.replace(/[T ].*/, ''), 'ymd') ? 'text' : 'iso';
    if (this.isDate(text, line)) return 'local date';
    if (/^\d\d?[-/.]/.test(text)) this.impossible ??= { text, line };
    return 'text';
  }

  private isDate(text: string, line: number): boolean {
    const value = this.dates.add(text, line).find((each) => each !== undefined);
    if (value === undefined) return false;
    this.local ??= { text, line };
    this.hasTimes ||= value.includes(' ');
    return true;
  }
}
