import { checkSize, spend } from '../budget.js';
import { fail } from '../errors.js';
import { textLength } from '../text/unicode.js';
import { describe, PyObject, type Value } from './object.js';
import { stored } from './storage.js';

/** A result that is computed as it is read, once: always true, and without a length. */
export class Lazy extends PyObject {
  private readonly iterator: Iterator<Value>;
  private running = false;

  constructor(
    items: Iterable<Value>,
    readonly typeName = 'generator',
  ) {
    super();
    this.iterator = items[Symbol.iterator]();
  }

  override iterate(): Iterable<Value> {
    // Without a `return` method, a reader that stops early leaves the rest for the next one.
    return { [Symbol.iterator]: () => ({ next: () => this.next() }) };
  }

  private next(): IteratorResult<Value> {
    if (this.running) fail('A generator cannot read from itself.');
    spend(2);
    this.running = true;
    try {
      return this.iterator.next();
    } finally {
      this.running = false;
    }
  }
}

export function tryIterate(value: Value): Iterable<Value> | undefined {
  if (typeof value === 'string' || Array.isArray(value)) return value;
  return value instanceof PyObject ? value.iterate() : undefined;
}

export function iterableOf(value: Value): Iterable<Value> {
  return tryIterate(value) ?? fail(`Cannot iterate over ${describe(value)}.`);
}

export function toList(value: Value): Value[] {
  if (value instanceof Lazy) return Array.from(value.iterate(), stored);
  const size = trySize(value) ?? 0;
  checkSize(size);
  spend(Array.isArray(value) ? size >> 3 : size);
  return Array.from(iterableOf(value));
}

export function trySize(value: Value): number | undefined {
  if (typeof value === 'string') return textLength(value);
  if (Array.isArray(value)) return value.length;
  return value instanceof PyObject ? value.size() : undefined;
}

export function sizeOf(value: Value): number {
  const remedy = value instanceof Lazy ? 'Put `| list` before it.' : undefined;
  return trySize(value) ?? fail(`Cannot take the length of ${describe(value)}.`, remedy);
}

export function unpack(value: Value, count: number): Value[] {
  const items: Value[] = [];
  for (const item of tryIterate(value) ?? fail(`Cannot unpack ${describe(value)} into ${count} values.`)) {
    if (items.push(item) > count) fail(`Too many values to unpack: expected ${count}.`);
  }
  return items.length < count ? fail(`Too few values to unpack: expected ${count}, got ${items.length}.`) : items;
}
