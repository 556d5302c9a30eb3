import { COST, spend } from '../budget.js';
import { fail } from '../errors.js';
import { compareText } from '../text/unicode.js';
import { numberOf } from './number.js';
import { describe, PyObject, sameOrEqual, textOf, type Value } from './object.js';

/** Negative, zero or positive. NaN, which fails every comparison, when neither comes first. */
export function order(a: Value, b: Value): number {
  spend(1);
  const x = numberOf(a);
  const y = numberOf(b);
  if (x !== undefined && y !== undefined) {
    if (x < y) return -1;
    if (x > y) return 1;
    return x <= y ? 0 : NaN;
  }
  const left = textOf(a);
  const right = textOf(b);
  if (left !== undefined && right !== undefined) return compareText(left, right);
  if (Array.isArray(a) && Array.isArray(b)) return orderItems(a, b);
  const forward = a instanceof PyObject ? a.compare(b) : undefined;
  if (forward !== undefined) return forward;
  const backward = b instanceof PyObject ? b.compare(a) : undefined;
  return backward === undefined ? fail(`Cannot order ${describe(a)} and ${describe(b)}.`) : 0 - backward;
}

export function orderItems(a: readonly Value[], b: readonly Value[]): number {
  for (const [index, item] of a.entries()) {
    const other = b[index];
    if (other === undefined) break;
    spend(1);
    if (!sameOrEqual(item, other)) return order(item, other);
  }
  return a.length - b.length;
}

export interface Keyed {
  readonly key: Value;
  readonly item: Value;
}

/** Stable in both directions, as Python's sort is. */
export function sortKeyed(entries: Keyed[], descending: boolean): Value[] {
  if (descending) entries.reverse();
  entries.sort((a, b) => order(a.key, b.key) || 0);
  if (descending) entries.reverse();
  return entries.map(({ item }) => item);
}

export function sortBy(items: readonly Value[], keyOf: (item: Value) => Value, descending = false): Value[] {
  spend(COST.call * items.length);
  return sortKeyed(
    items.map((item) => ({ key: keyOf(item), item })),
    descending,
  );
}
