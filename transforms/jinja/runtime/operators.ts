import { checkSize, checkText, repeatText, spend, spendOnText } from '../budget.js';
import { fail } from '../errors.js';
import { percentFormat } from '../formatting/percent.js';
import type { ArithmeticOperator, ComparisonOperator } from '../syntax/ast.js';
import { intArgument, textArgument } from '../values/arguments.js';
import { joinMarkup, like, Markup } from '../values/markup.js';
import { Float, intOf, numberOf, toDouble } from '../values/number.js';
import { describe, equals, positionOf, PyObject, textOf, type Value } from '../values/object.js';
import { order } from '../values/order.js';
import { Tuple } from '../values/tuple.js';
import { failIfUndefined } from '../values/undefined.js';
import { floatArithmetic, intArithmetic } from './arithmetic.js';

export function operate(operator: ArithmeticOperator, a: Value, b: Value): Value {
  const x = numberOf(a);
  const y = numberOf(b);
  if (x !== undefined && y !== undefined) {
    if (!(a instanceof Float || b instanceof Float)) return intArithmetic(operator, x, y);
    // A host's subclass of Float, such as an exact decimal, goes first.
    return askOperands(operator, a, b) ?? new Float(floatArithmetic(operator, toDouble(x), toDouble(y)));
  }
  const result = operateOnSequences(operator, a, b) ?? askOperands(operator, a, b);
  if (result !== undefined) return result;
  const joinsText = operator === '+' && (typeof a === 'string' || typeof b === 'string');
  const remedy = joinsText ? 'Use ~ to join values as text.' : undefined;
  return fail(`Cannot apply ${operator} to ${describe(a)} and ${describe(b)}.`, remedy);
}

function askOperands(operator: ArithmeticOperator, a: Value, b: Value): Value | undefined {
  const result = a instanceof PyObject ? a.operate(operator, b, false) : undefined;
  return result === undefined && b instanceof PyObject ? b.operate(operator, a, true) : result;
}

function operateOnSequences(operator: ArithmeticOperator, a: Value, b: Value): Value | undefined {
  if (operator === '+') return concatenate(a, b);
  if (operator === '*') return intOf(b) === undefined ? repeat(b, a) : repeat(a, b);
  const format = operator === '%' ? textOf(a) : undefined;
  return format === undefined ? undefined : like(a, percentFormat(format, b, a instanceof Markup));
}

function concatenate(a: Value, b: Value): Value | undefined {
  if (typeof a === 'string' && typeof b === 'string') {
    checkText(a.length + b.length);
    return a + b;
  }
  if (Array.isArray(a) && Array.isArray(b)) return joinItems(a, b);
  if (a instanceof Tuple && b instanceof Tuple) return new Tuple(joinItems(a.items, b.items));
  return textOf(a) !== undefined && textOf(b) !== undefined ? joinMarkup([a, b], '') : undefined;
}

function joinItems(a: readonly Value[], b: readonly Value[]): Value[] {
  checkSize(a.length + b.length);
  spendOnText(2 * (a.length + b.length));
  return a.concat(b);
}

function repeat(sequence: Value, times: Value): Value | undefined {
  if (intOf(times) === undefined) return undefined;
  const count = Math.max(0, intArgument(times, 'The number of repeats'));
  const text = textOf(sequence);
  if (text !== undefined) return like(sequence, repeatText(text, count));
  const items = sequence instanceof Tuple ? sequence.items : sequence;
  if (!Array.isArray(items)) return undefined;
  const source: readonly Value[] = items;
  checkSize(source.length * count);
  spend(source.length * count);
  const repeated = Array.from({ length: source.length * count }, (_, index) => source[index % source.length] ?? null);
  return sequence instanceof Tuple ? new Tuple(repeated) : repeated;
}

export function applySign(negative: boolean, value: Value): Value {
  if (value instanceof Float) return negative ? operate('*', value, -1) : value;
  const negated = value instanceof PyObject ? value.negated() : undefined;
  if (negated !== undefined) return negative ? negated : value;
  failIfUndefined(value);
  const int = intOf(value) ?? fail(`Cannot apply a sign to ${describe(value)}.`);
  return negative ? intArithmetic('-', 0, int) : int;
}

export function contains(container: Value, item: Value): boolean {
  if (Array.isArray(container)) return positionOf(container, item) >= 0;
  const text = textOf(container);
  if (text !== undefined) {
    spendOnText(text.length);
    return text.includes(textArgument(item, "What 'in' looks for in a string"));
  }
  if (container instanceof PyObject) return container.contains(item);
  return fail(`Cannot look for an item in ${describe(container)}.`);
}

export const COMPARISONS: Readonly<Record<ComparisonOperator, (a: Value, b: Value) => boolean>> = {
  '==': equals,
  '!=': (a, b) => !equals(a, b),
  '<': (a, b) => order(a, b) < 0,
  '<=': (a, b) => order(a, b) <= 0,
  '>': (a, b) => order(a, b) > 0,
  '>=': (a, b) => order(a, b) >= 0,
  in: (a, b) => contains(b, a),
  'not in': (a, b) => !contains(b, a),
};
