import { COST, spend } from '../budget.js';
import { fail } from '../errors.js';
import type { ArithmeticOperator } from '../syntax/ast.js';
import { bitLength, exactFraction, isNegative, nearestFloat } from '../text/decimal.js';
import { checkBits, spendOnInt } from '../values/int-size.js';
import { Float, narrow, toDouble, type Int } from '../values/number.js';

const MAX_EXACT_EXPONENT = 1100;

function failDivision(): never {
  return fail('Division by zero.');
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function intArithmetic(operator: ArithmeticOperator, a: Int, b: Int): Int | Float {
  if (b === 0 && (operator === '/' || operator === '//' || operator === '%')) failDivision();
  if (typeof a === 'number' && typeof b === 'number' && operator !== '**') {
    if (operator === '/') return new Float(a / b);
    // Adding zero turns JavaScript's -0 into 0.
    const result = smallArithmetic(operator, a, b) + 0;
    if (Number.isSafeInteger(result)) return result;
  }
  const bits = spendOnInt(a) + spendOnInt(b);
  if (operator === '*') checkBits(bits);
  spend(COST.call);
  return bigArithmetic(operator, BigInt(a), BigInt(b));
}

function smallArithmetic(operator: ArithmeticOperator, a: number, b: number): number {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  const remainder = a % b;
  const wraps = remainder !== 0 && remainder < 0 !== b < 0;
  return operator === '%' ? remainder + (wraps ? b : 0) : (a - remainder) / b - Number(wraps);
}

function bigArithmetic(operator: ArithmeticOperator, a: bigint, b: bigint): Int | Float {
  switch (operator) {
    case '+':
      return narrow(a + b);
    case '-':
      return narrow(a - b);
    case '*':
      return narrow(a * b);
    case '%':
      return narrow(((a % b) + b) % b);
    case '//':
      return narrow((a - (((a % b) + b) % b)) / b);
    case '/': {
      const quotient = finite(nearestFloat(magnitude(a), magnitude(b)));
      return new Float(a < 0n === b < 0n ? quotient : -quotient);
    }
    case '**':
      if (b < 0n) return new Float(floatPower(toDouble(a), toDouble(b)));
      if (magnitude(a) <= 1n) return Number(a ** (b === 0n ? 0n : 2n - (b % 2n)));
      checkBits(bitLength(magnitude(a)) * Number(b));
      return costed(a ** b);
  }
}

function costed(result: bigint): Int {
  spendOnInt(result);
  return narrow(result);
}

function finite(result: number): number {
  return Number.isFinite(result) ? result : fail('The result is too large for a float.');
}

export function floatArithmetic(operator: ArithmeticOperator, a: number, b: number): number {
  if (operator === '**') return floatPower(a, b);
  if (operator === '+' || operator === '-' || operator === '*') return smallArithmetic(operator, a, b);
  if (b === 0) failDivision();
  if (operator === '/') return a / b;
  const remainder = a % b;
  const wraps = remainder !== 0 && remainder < 0 !== b < 0;
  if (operator === '%') return wraps ? remainder + b : remainder === 0 ? Math.sign(b) * 0 : remainder;
  const quotient = (a - remainder) / b - Number(wraps);
  if (quotient === 0) return isNegative(a / b) ? -0 : 0;
  const floor = Math.floor(quotient);
  return quotient - floor > 0.5 ? floor + 1 : floor;
}

function floatPower(base: number, exponent: number): number {
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  if (!Number.isFinite(base) || !Number.isFinite(exponent)) return base ** exponent;
  if (base === 0) return exponent < 0 ? failDivision() : base ** exponent;
  if (!Number.isInteger(exponent)) {
    if (base < 0) fail('The result is a complex number, and those are not supported.');
    return finite(exponent === 0.5 ? Math.sqrt(base) : base ** exponent);
  }
  if (Math.abs(exponent) > MAX_EXACT_EXPONENT) return finite(base ** exponent);
  // JavaScript's `**` can miss the nearest float even for 10 ** -5, where C's `pow` finds it.
  const [top, bottom] = exactFraction(base);
  spend(8 * Math.abs(exponent));
  const times = BigInt(Math.abs(exponent));
  const [numerator, denominator] = exponent < 0 ? [bottom, top] : [top, bottom];
  const size = finite(nearestFloat(numerator ** times, denominator ** times));
  return base < 0 && times % 2n === 1n ? -size : size;
}
