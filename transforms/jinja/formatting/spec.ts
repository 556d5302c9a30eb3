import { checkSize, COST, spend } from '../budget.js';
import { fail, failLimit } from '../errors.js';
import {
  divideHalfEven,
  exponentNotation,
  fixedNotation,
  isNegative,
  placePoint,
  positionalNotation,
  shortestDigits,
  significantDigits,
} from '../text/decimal.js';
import { substring, textLength } from '../text/unicode.js';
import { asciiDigits } from '../values/conversion.js';
import { spendOnInt } from '../values/int-size.js';
import { exactDecimal, Float, intOf, toDouble, type Int } from '../values/number.js';
import { describe, PyObject, str, textOf, type Value } from '../values/object.js';

/** Python's format specification. A part that was not given is empty or undefined. */
export interface Spec {
  readonly fill: string;
  readonly align: string;
  readonly sign: string;
  readonly noNegativeZero: boolean;
  readonly alternate: boolean;
  readonly width: number;
  readonly grouping: string;
  readonly precision: number | undefined;
  readonly type: string;
}

const SPEC = /^(?:([^])?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\p{Nd}+)?([,_])?(?:\.(\p{Nd}+))?([^])?$/u;
const RADIX: Readonly<Record<string, number>> = { b: 2, o: 8, x: 16, X: 16 };
const MAX_PRECISION = 10_000;

/** Python's `format(value, text)`. */
export function formatValue(value: Value, text: string): string {
  if (text === '') return str(value);
  const own = value instanceof PyObject ? value.format(text) : undefined;
  if (own !== undefined) return own;
  const refuse = (): never => fail(`Cannot format ${describe(value)} with the specification '${text}'.`);
  const string = textOf(value);
  const spec = parseSpec(text, string === undefined) ?? refuse();
  if (string !== undefined) return formatText(string, spec) ?? refuse();
  if (spec.grouping && (/[cn]/.test(spec.type) || (spec.grouping === ',' && spec.type in RADIX))) refuse();
  if (value instanceof Float) {
    if (!/^[eEfFgGn%]?$/.test(spec.type)) refuse();
    return formatExact(value, spec) ?? formatFloat(value.value, spec);
  }
  const int = intOf(value) ?? refuse();
  if (/[eEfFgG%]/.test(spec.type)) return formatFloat(toDouble(int), spec);
  if (!/^[bcdnoxX]?$/.test(spec.type) || spec.precision !== undefined || spec.noNegativeZero) refuse();
  if (spec.type !== 'c') return formatInt(int, spec);
  return spec.sign || spec.alternate ? refuse() : pad('', character(int), spec);
}

function parseSpec(text: string, numeric: boolean): Spec | undefined {
  const found = SPEC.exec(text);
  if (!found) return undefined;
  const [, fill, align, sign = '', z, hash, zero, width = '0', grouping = '', precision, type = ''] = found;
  const usualAlign = numeric ? (zero ? '=' : '>') : '<';
  return {
    fill: fill ?? zero ?? ' ',
    align: align ?? usualAlign,
    sign,
    noNegativeZero: z !== undefined,
    alternate: hash !== undefined,
    width: Number(asciiDigits(width)),
    grouping,
    precision: precision === undefined ? undefined : Number(asciiDigits(precision)),
    type,
  };
}

export function character(point: Int): string {
  return point < 0 || point > 0x10ffff ? fail(`${point} is not a code point.`) : String.fromCodePoint(Number(point));
}

function formatText(text: string, spec: Spec): string | undefined {
  const numeric = spec.sign || spec.grouping || spec.alternate || spec.noNegativeZero || spec.align === '=';
  return numeric || !/^s?$/.test(spec.type) ? undefined : pad('', substring(text, 0, spec.precision), spec);
}

export function pad(prefix: string, body: string, { fill, align, width }: Spec): string {
  checkSize(width);
  const gap = Math.max(0, width - prefix.length - textLength(body));
  if (align === '=') return prefix + fill.repeat(gap) + body;
  const before = align === '<' ? 0 : align === '>' ? gap : Math.floor(gap / 2);
  return fill.repeat(before) + prefix + body + fill.repeat(gap - before);
}

function signOf(negative: boolean, { sign }: Spec): string {
  return negative ? '-' : sign.replace('-', '');
}

/** Zeros that pad a grouped number are grouped too. */
function layOutNumber(prefix: string, whole: string, rest: string, spec: Spec): string {
  if (!spec.grouping || whole === '') return pad(prefix, whole + rest, spec);
  checkSize(spec.width);
  const size = spec.type in RADIX ? 4 : 3;
  const room = spec.fill === '0' && spec.align === '=' ? spec.width - prefix.length - rest.length : 0;
  const digits = whole.padStart(room - Math.floor((room - 1) / (size + 1)), '0');
  spend(digits.length);
  const groups: string[] = [];
  for (let end = digits.length; end > 0; end -= size) groups.push(digits.slice(Math.max(0, end - size), end));
  return pad(prefix, groups.reverse().join(spec.grouping) + rest, spec);
}

/** A precision, which only `%` formatting allows for an int, is the least number of digits. */
export function formatInt(value: Int, spec: Spec): string {
  const { type, precision = 0 } = spec;
  checkSize(precision);
  spendOnInt(value);
  const digits = (value < 0 ? -value : value).toString(RADIX[type] ?? 10).padStart(precision, '0');
  const prefix = signOf(value < 0, spec) + (spec.alternate && type in RADIX ? `0${type}` : '');
  return layOutNumber(prefix, type === 'X' ? digits.toUpperCase() : digits, '', spec);
}

function checkPrecision({ precision = 0 }: Spec): void {
  if (precision > MAX_PRECISION) failLimit(`A precision can be at most ${MAX_PRECISION}.`, 'Ask for fewer digits.');
  spend(COST.macro + precision);
}

/** A host's decimal from its own digits, as Python formats a Decimal. Undefined leaves it to `formatFloat`. */
function formatExact(value: Float, spec: Spec): string | undefined {
  const { type, precision } = spec;
  const exact = exactDecimal(value);
  if (!exact || !(type === '' ? precision === undefined : /[fF%]/.test(type))) return undefined;
  checkPrecision(spec);
  const scale = exact.scale - (type === '%' ? 2 : 0);
  const places = precision ?? Math.max(0, scale);
  const shift = 10n ** BigInt(Math.abs(places - scale));
  const units = places < scale ? divideHalfEven(exact.units, shift) : exact.units * shift;
  const body = type === '' ? value.str().replace(/^-/, '') : placePoint(units, places);
  return layOutDigits(exact.negative && !(spec.noNegativeZero && units === 0n), body, spec);
}

export function formatFloat(value: number, spec: Spec): string {
  const { type } = spec;
  checkPrecision(spec);
  const size = Math.abs(type === '%' ? value * 100 : value);
  let body = Number.isFinite(size) ? floatDigits(size, spec) : size === Infinity ? 'inf' : 'nan';
  if (spec.alternate && !body.includes('.')) body = body.replace(/^\d+/, '$&.');
  const negative = isNegative(value) && !(spec.noNegativeZero && Number(body) === 0);
  if (/[EFG]/.test(type)) body = body.toUpperCase();
  return layOutDigits(negative, body, spec);
}

function layOutDigits(negative: boolean, body: string, spec: Spec): string {
  const whole = /^\d*/.exec(body)?.[0] ?? '';
  return layOutNumber(signOf(negative, spec), whole, body.slice(whole.length) + (spec.type === '%' ? '%' : ''), spec);
}

function floatDigits(size: number, { type, precision, alternate }: Spec): string {
  if (/[fF%]/.test(type)) return fixedNotation(size, precision ?? 6);
  if (/[eE]/.test(type)) return exponentNotation(significantDigits(size, (precision ?? 6) + 1));
  const shortest = type === '' && precision === undefined;
  const count = shortest ? 17 : Math.max(1, precision ?? 6);
  const { digits, exponent } = shortest ? shortestDigits(size) : significantDigits(size, count);
  const kept = { digits: alternate ? digits : digits.replace(/(?<=.)0+$/, ''), exponent };
  // Without a type there is always a digit after the point, which takes the place of one before it.
  if (exponent < -4 || exponent >= (type === '' ? count - 1 : count)) return exponentNotation(kept);
  const text = positionalNotation(kept);
  return type === '' && !text.includes('.') ? `${text}.0` : text;
}
