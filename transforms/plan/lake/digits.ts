import type { ValueType } from '../../warehouses/local-lake.js';

/** As many as any double keeps. */
export const DOUBLE_DIGITS = 15;
/** A number with more decimals than this is a measurement, and not an amount whose every digit counts. */
const AMOUNT_DECIMALS = 6;
/** The scale of BigQuery's NUMERIC. */
const FINE_SCALE = 9;

export interface Digits {
  /** Without the zeros in front, and those at the end. */
  readonly significant: string;
  readonly whole: number;
  readonly decimals: number;
}

/** Of a number as SQL writes it. */
export function digitsOf(number: string): Digits {
  const [, whole = '', fraction = '', exponent = '0'] = /(\d*)\.?(\d*)(?:e(.+))?$/i.exec(number) ?? [];
  const unpadded = (whole + fraction).replace(/^0+/, '');
  const significant = unpadded.replace(/0+$/, '');
  const point = significant === '' ? 0 : unpadded.length - fraction.length + Number(exponent);
  return { significant, whole: Math.max(0, point), decimals: Math.max(0, significant.length - point) };
}

function survivesDouble(number: string): boolean {
  const { significant } = digitsOf(number);
  return significant.length <= DOUBLE_DIGITS || digitsOf(String(Number(number))).significant === significant;
}

/** Whether a double would make infinity or zero of it, as of the code 12E345. */
export function escapesDouble(number: string): boolean {
  const double = Math.abs(Number(number));
  return (double === Infinity || double === 0) && /^[^e]*[1-9]/i.test(number);
}

/** Whether a double would change an id or an amount. */
export function outgrowsDouble(number: string): boolean {
  return !/e/i.test(number) && digitsOf(number).decimals <= AMOUNT_DECIMALS && !survivesDouble(number);
}

/** Whether the warehouse would round the number to fit the type, which it does without a word. */
export function isRounded(number: string, type: ValueType): boolean {
  if (escapesDouble(number)) return true;
  if (type.kind === 'float') return outgrowsDouble(number);
  const scale = type.kind === 'decimal' ? type.scale : 0;
  const { decimals, significant } = digitsOf(number);
  if (decimals <= scale) return false;
  // A double printed in full, such as 0.30000000000000004, was never exact.
  return scale < FINE_SCALE || significant.length < DOUBLE_DIGITS || !survivesDouble(number);
}

/** A pattern for that many decimals, and any zeros after them. It matches in one way only. */
export function atMost(decimals: number): string {
  return decimals === 0 ? '0*' : `(?:\\d{0,${decimals - 1}}[1-9])?0*`;
}
