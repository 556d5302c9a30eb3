import { runningBudget, spend, store } from '../budget.js';
import { PyObject, type Value } from './object.js';

const SLOT_BYTES = 16;
const CONTAINER_BYTES = 96;
/** A smaller container is counted each time that it is stored, which costs less than remembering it. */
const LARGE_BYTES = 4096;

function ownBytes(value: Value): number {
  if (typeof value === 'string') return SLOT_BYTES + value.length;
  if (typeof value !== 'object' || value === null) return SLOT_BYTES;
  if (Array.isArray(value)) return CONTAINER_BYTES;
  const plain = value.primitive();
  return CONTAINER_BYTES + (typeof plain === 'string' ? plain.length : 0);
}

/** Counts a value that goes into a list, dict or set, with the items that it holds directly. */
export function stored<T extends Value>(value: T): T {
  const budget = runningBudget();
  if (!budget) return value;
  let bytes = ownBytes(value);
  const parts: Iterable<Value> | undefined = Array.isArray(value)
    ? value
    : value instanceof PyObject
      ? value.contents()
      : undefined;
  if (parts && !budget.counted?.has(value as object)) {
    let count = 0;
    for (const part of parts) {
      bytes += ownBytes(part);
      count++;
    }
    spend(count >> 2);
    if (bytes >= LARGE_BYTES) (budget.counted ??= new WeakSet()).add(value as object);
  }
  store(bytes);
  return value;
}

export function allStored(values: Value[]): Value[] {
  for (const value of values) stored(value);
  return values;
}
