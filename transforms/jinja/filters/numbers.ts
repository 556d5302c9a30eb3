import { fail } from '../errors.js';
import { formatValue } from '../formatting/spec.js';
import { applySign, operate } from '../runtime/operators.js';
import { divideHalfEven, isNegative, scaleAndRound } from '../text/decimal.js';
import { failType, intArgument, orDefault, type Optional } from '../values/arguments.js';
import { parseDouble, parseInteger } from '../values/conversion.js';
import { Float, intOf, narrow, numberOf, toDouble, truncate, wholePart, type Int } from '../values/number.js';
import { PyObject, textOf, type Value } from '../values/object.js';
import { order } from '../values/order.js';
import { failIfUndefined } from '../values/undefined.js';
import { filter, flag, type Filters } from './filter.js';

/** Beyond this many places either way, rounding leaves a float as it is or makes it zero. */
const MAX_PLACES = 400;

/** Python's `float(value)`; undefined where that refuses the value. */
function doubleOf(value: Value): number | undefined {
  failIfUndefined(value);
  const number = numberOf(value);
  return number === undefined ? parseDouble(textOf(value) ?? '') : toDouble(number);
}

function toInt(value: Value, fallback: Value = 0, base: Value = 10): Value {
  if (value instanceof Float) return Number.isNaN(value.value) ? fallback : wholePart(value);
  const exact = intOf(value) ?? parseInteger(textOf(value) ?? '', Number(intOf(base) ?? -1));
  if (exact !== undefined) return exact;
  const double = doubleOf(value);
  return double !== undefined && Number.isFinite(double) ? truncate(double) : fallback;
}

function toFloat(value: Value, fallback: Optional): Value {
  const double = doubleOf(value);
  return double === undefined ? orDefault(fallback, new Float(0)) : new Float(double);
}

function absolute(value: Value): Value {
  if (value instanceof Float) return applySign(isNegative(value.value), value);
  const negated = value instanceof PyObject ? value.negated() : undefined;
  if (negated !== undefined) return order(value, negated) < 0 ? negated : value;
  return applySign((intOf(value) ?? failType('The input of abs', 'a number', value)) < 0, value);
}

function roundInt(int: Int, places: number): Int {
  if (places >= 0) return int;
  const unit = 10n ** BigInt(Math.min(-places, String(int).length + 1));
  const size = divideHalfEven(BigInt(int < 0 ? -int : int), unit) * unit;
  return narrow(int < 0 ? -size : size);
}

function roundFloat(value: number, places: number): number {
  if (!Number.isFinite(value) || places > MAX_PLACES) return value;
  const size = places < -MAX_PLACES ? 0 : Number(`${scaleAndRound(value, places)}e${-places}`);
  if (size === Infinity) fail('The result is too large for a float.');
  return isNegative(value) ? -size : size;
}

function round(value: Value, precision: Value = 0, method: Value = 'common'): Value {
  const name = textOf(method);
  if (name === 'ceil' || name === 'floor') {
    const scale = operate('**', 10, precision);
    const scaled = operate('*', value, scale);
    const whole = scaled instanceof Float ? truncate(Math[name](scaled.value)) : intOf(scaled);
    return operate('/', whole ?? failType('The input of round', 'a number', value), scale);
  }
  if (name !== 'common') fail("round() takes the method 'common', 'ceil' or 'floor'.");
  const places = Number(intOf(precision ?? 0) ?? intArgument(precision, 'The precision'));
  if (!(value instanceof Float))
    return roundInt(intOf(value) ?? failType('The input of round', 'a number', value), places);
  const rounded = value.rounded?.(places) ?? new Float(roundFloat(value.value, places));
  return precision === null ? wholePart(rounded) : rounded;
}

function fileSize(value: Value, binary: Optional): string {
  const bytes = doubleOf(value) ?? failType('The input of filesizeformat', 'a number', value);
  const base = flag(binary) ? 1024n : 1000n;
  if (bytes === 1) return '1 Byte';
  if (bytes < base) return `${truncate(bytes)} Bytes`;
  let power = 1;
  while (power < 8 && !(bytes < base ** BigInt(power + 1))) power++;
  const letter = 'KMGTPEZY'.charAt(power - 1);
  const unit = flag(binary) ? `${letter}iB` : `${letter.replace('K', 'k')}B`;
  return `${formatValue(new Float((Number(base) * bytes) / Number(base ** BigInt(power + 1))), '.1f')} ${unit}`;
}

export const NUMBER_FILTERS: Filters = {
  abs: filter([], absolute),
  filesizeformat: filter(['binary?'], fileSize),
  float: filter(['default?'], toFloat),
  int: filter(['default?', 'base?'], toInt),
  round: filter(['precision?', 'method?'], round),
};
