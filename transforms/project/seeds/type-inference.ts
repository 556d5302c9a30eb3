import type { SeedType } from '../../warehouses/dialect.js';
import { DateTime } from '../values/date-time.js';

const NUMBER = /^[-+]?(?=\.?\d)(\d*)(?:\.(\d*))?([eE][-+]?\d+)?$/;
/** dbt's two forms, of which a column may use only one. With a space, a fraction or a zone makes it text. */
const PLAIN_TIME = /^\d{4}-\d\d?-\d\d?( \d\d?:\d\d?:\d\d?)?$/;
const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;
const DOUBLE_DIGITS = 15;
const DECIMAL_DIGITS = 38;

export function isNull(text: string): boolean {
  return text === '' || (text.length === 4 && text.toLowerCase() === 'null');
}

/** Settles a seed column's type from every value in it. It follows dbt, except where dbt would lose digits. */
export class TypeInference {
  /** The first value that reads as a number but would lose a leading zero. */
  zeroPadded: string | undefined;
  private kind: 'number' | 'boolean' | 'date' | 'timestamp' | 'iso' | 'text' | undefined;
  private largest = 0;
  private wholeDigits = 0;
  private scale = 0;
  private significantDigits = 0;
  private fractional = false;
  private scientific = false;

  add(field: string): void {
    const text = field.trim();
    if (this.kind === 'text' || isNull(text)) return;
    const kind = this.classify(text);
    this.kind = this.kind === undefined || this.kind === kind ? kind : 'text';
    if (this.kind === 'text') this.zeroPadded = undefined;
  }

  type(): SeedType {
    if (this.kind !== 'number') return { kind: this.kind === 'iso' ? 'timestamp' : (this.kind ?? 'integer') };
    if (this.zeroPadded !== undefined) return { kind: 'text' };
    if (!this.fractional && this.largest < 2 ** 31) return { kind: 'integer' };
    if (!this.fractional && this.largest < 2 ** 63) return { kind: 'bigint' };
    if (this.scientific || (this.fractional && this.significantDigits <= DOUBLE_DIGITS)) return { kind: 'float' };
    return this.wholeDigits + this.scale <= DECIMAL_DIGITS ? { kind: 'decimal', scale: this.scale } : { kind: 'text' };
  }

  private classify(text: string): NonNullable<TypeInference['kind']> {
    const number: (string | undefined)[] | null = NUMBER.exec(text);
    if (number) {
      this.measure(text, number[1] ?? '', number[2] ?? '', number[3] !== undefined);
      return 'number';
    }
    if (/^[-+]?(nan|inf(inity)?)$/i.test(text)) {
      this.fractional = this.scientific = true;
      return 'number';
    }
    if (/^(true|false)$/i.test(text)) return 'boolean';
    if (ISO_TIME.test(text)) return DateTime.parse(text.replace(/T\d\d:\d\d$/, '$&:00')) ? 'iso' : 'text';
    const moment = PLAIN_TIME.test(text) ? DateTime.parse(text.replace(/\b\d\b/g, '0$&')) : undefined;
    return moment ? (moment.typeName === 'date' ? 'date' : 'timestamp') : 'text';
  }

  private measure(text: string, whole: string, fraction: string, scientific: boolean): void {
    if (/^0\d/.test(whole)) this.zeroPadded ??= text;
    const decimals = fraction.replace(/0+$/, '');
    const value = Number(text);
    this.largest = Math.max(this.largest, Math.abs(value));
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    this.scale = Math.max(this.scale, decimals.length);
    this.fractional ||= scientific ? !Number.isInteger(value) : decimals !== '';
    this.scientific ||= scientific;
    // Digits that a double prints back unchanged are not lost, however many they are.
    if (String(Math.abs(value)) !== (decimals ? `${whole}.${decimals}` : whole)) {
      this.significantDigits = Math.max(this.significantDigits, (whole + decimals).replace(/^0+/, '').length);
    }
  }
}
