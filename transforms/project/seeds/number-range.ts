import type { SeedType } from '../../warehouses/dialect.js';
import type { Cell } from '../csv/readings.js';

const PARTS = /^[-+]?(\d*)(?:\.(\d*))?([eE].*)?$/;
const DOUBLE_DIGITS = 15;
const DECIMAL_DIGITS = 38;

/** The narrowest type that keeps every digit of a column's numbers. It follows dbt, except where dbt would lose some. */
export class NumberRange {
  /** The first value whose start a number would lose: a postcode's zero, or a phone's plus. */
  prefixed: Cell | undefined;
  /** The value with the most digits, and the one with the most decimals. */
  longest: Cell | undefined;
  finest: Cell | undefined;
  scale = 0;
  largest: (Cell & { readonly size: number }) | undefined;
  private wholeDigits = 0;
  private fewestDecimals = Infinity;
  private mostPadded = 0;
  private significantDigits = 0;
  private isFractional = false;
  /** Whether a value has an exponent, or is not finite. */
  private isScientific = false;
  private isNoNumber = false;

  /** `number` is `text` as SQL writes it. */
  add(number: string, text: string, line: number): void {
    const parts: (string | undefined)[] | null = PARTS.exec(number);
    if (!parts) {
      this.isFractional = this.isScientific = true;
      return;
    }
    const [, whole = '', fraction = '', exponent] = parts;
    if (/^[-+]?0\d|^\+\d{8,15}$/.test(number)) this.prefixed ??= { text, line };
    const decimals = fraction.replace(/0+$/, '');
    if (fraction !== '') this.fewestDecimals = Math.min(this.fewestDecimals, fraction.length);
    if (fraction !== decimals && !/\..*,/.test(text)) this.mostPadded = Math.max(this.mostPadded, fraction.length);
    const size = Math.abs(Number(number));
    if (size > (this.largest?.size ?? 0)) this.largest = { text, line, size };
    this.wholeDigits = Math.max(this.wholeDigits, whole.length);
    if (exponent === undefined && decimals.length > this.scale)
      [this.scale, this.finest] = [decimals.length, { text, line }];
    this.isFractional ||= exponent === undefined ? decimals !== '' : !Number.isSafeInteger(size);
    this.isScientific ||= exponent !== undefined;
    if (number.length <= DOUBLE_DIGITS && exponent === undefined) return;

    const digits = (whole + decimals).replace(/^0+/, '');
    // No program prints a number as 1234E5. Parts and accounts have such codes.
    if (size === Infinity || (size === 0 && digits !== '') || /^\d{2,}E\d+$/.test(number))
      [this.isNoNumber, this.longest] = [true, { text, line }];
    // Digits that a double prints back unchanged are not lost, however many they are.
    const printed = size.toExponential().replace(/\.|e.*/g, '');
    const isKept = printed === digits.replace(/0+$/, '') && (exponent !== undefined || size <= Number.MAX_SAFE_INTEGER);
    if (isKept || digits.length <= this.significantDigits || this.isNoNumber) return;
    this.significantDigits = digits.length;
    this.longest = { text, line };
  }

  /** Whether a value ends in a zero that another does without. */
  isUnevenlyPadded(): boolean {
    return this.mostPadded > this.fewestDecimals;
  }

  /** A value that a double would change by more than a program's printing explains. */
  beyondDouble(): Cell | undefined {
    return this.significantDigits > DOUBLE_DIGITS + (this.isFractional ? 2 : 0) ? this.longest : undefined;
  }

  /** Text where no type of number keeps them all. */
  type(): SeedType {
    if (this.prefixed || this.isNoNumber) return { kind: 'text' };
    const size = this.largest?.size ?? 0;
    if (!this.isFractional && size < 2 ** 31) return { kind: 'integer' };
    if (!this.isFractional && size < 2 ** 63) return { kind: 'bigint' };
    // Programs print a double with up to 17 digits, of which the last need not come back.
    const isPrinted = this.isScientific && this.significantDigits <= DOUBLE_DIGITS + 2;
    if (isPrinted || (this.isFractional && this.significantDigits <= DOUBLE_DIGITS)) return { kind: 'float' };
    const fits = !this.isScientific && this.wholeDigits + this.scale <= DECIMAL_DIGITS;
    return fits ? { kind: 'decimal', scale: this.scale } : { kind: 'text' };
  }
}
