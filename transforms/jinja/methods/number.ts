import { fail } from '../errors.js';
import { bitLength, exactFraction } from '../text/decimal.js';
import { Float, narrow } from '../values/number.js';
import type { Value } from '../values/object.js';
import { Tuple } from '../values/tuple.js';
import { bindMethod, method, methodTable } from './method.js';

function integerRatio({ value }: Float): Value {
  if (!Number.isFinite(value)) fail('Only a finite float is a ratio of ints.');
  const [numerator, denominator] = exactFraction(value);
  return new Tuple([narrow(value < 0 ? -numerator : numerator), narrow(denominator)]);
}

const INT_METHODS = methodTable<bigint>({
  as_integer_ratio: method([], (int) => new Tuple([narrow(int), 1])),
  bit_count: method([], (int) => int.toString(2).replace(/[^1]/g, '').length),
  bit_length: method([], (int) => bitLength(int < 0n ? -int : int)),
  conjugate: method([], narrow),
});

const FLOAT_METHODS = methodTable<Float>({
  as_integer_ratio: method([], integerRatio),
  conjugate: method([], (float) => float),
  is_integer: method([], (float) => Number.isInteger(float.value)),
});

export function numberAttribute(subject: boolean | number | bigint | Float, name: string): Value | undefined {
  if (subject instanceof Float) {
    if (name === 'real') return subject;
    return name === 'imag' ? new Float(0) : bindMethod(FLOAT_METHODS, subject, name);
  }
  const int = BigInt(subject);
  if (name === 'real' || name === 'numerator') return narrow(int);
  if (name === 'imag') return 0;
  return name === 'denominator' ? 1 : bindMethod(INT_METHODS, int, name);
}
