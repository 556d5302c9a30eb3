import { COST, joinText, spend, spendOnText } from '../budget.js';
import { fail } from '../errors.js';
import { quote } from '../text/unicode.js';
import { spendOnInt } from './int-size.js';

/** `null` is None, `number` an int (always a safe integer), `bigint` an int beyond that, an array a list. */
export type Value = null | boolean | number | bigint | string | Value[] | PyObject;

/* eslint-disable @typescript-eslint/no-unused-vars -- the defaults ignore parameters that subclasses need */

/** Every value that is not a JavaScript primitive or array. Templates see only what these methods return. */
export abstract class PyObject {
  abstract readonly typeName: string;

  /** Undefined when there is no such attribute. */
  getAttr(name: string): Value | undefined {
    return undefined;
  }

  /** Undefined when there is no such item. */
  getItem(key: Value): Value | undefined {
    return undefined;
  }

  /** What to say of an attribute that it lacks, where the object knows better than its type's name. */
  explainMissing(name: string): string | undefined {
    return undefined;
  }

  /** Undefined when the object is not iterable. */
  iterate(): Iterable<Value> | undefined {
    return undefined;
  }

  size(): number | undefined {
    return undefined;
  }

  /** The values that it keeps in memory. */
  contents(): Iterable<Value> | undefined {
    return undefined;
  }

  contains(item: Value): boolean {
    const members = this.iterate() ?? fail(`Cannot look for an item in ${describe(this)}.`);
    for (const member of members) {
      spend(1);
      if (sameOrEqual(member, item)) return true;
    }
    return false;
  }

  truthy(): boolean {
    return this.size() !== 0;
  }

  str(): string {
    return this.repr();
  }

  repr(): string {
    return `<${this.typeName} object>`;
  }

  /** `repr` for containers, which pass on what is being printed so that a cycle prints as `...`. */
  reprInside(enclosing: readonly Value[]): string {
    return this.repr();
  }

  equals(other: Value): boolean {
    return this === other;
  }

  /** Negative, zero or positive; NaN when neither comes first; undefined when the two are not orderable. */
  compare(other: Value): number | undefined {
    return undefined;
  }

  /** Equal objects give equal keys. Undefined makes the object a dict key or set member by identity. */
  hashKey(): string | undefined {
    return undefined;
  }

  /** Undefined is Python's NotImplemented. `reversed` means that this object is the right operand. */
  operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    return undefined;
  }

  /** Python's `-value`; undefined when the object has no sign. */
  negated(): Value | undefined {
    return undefined;
  }

  /** Python's `format(value, spec)`; undefined when the object has no specifications of its own. */
  format(spec: string): string | undefined {
    return undefined;
  }

  get isMapping(): boolean {
    return false;
  }

  /** Has a length and items, so it passes `is sequence` and can be reversed. */
  get isSequence(): boolean {
    return this.size() !== undefined;
  }

  /** The string or number that this object equals, and stands for as a dict key. */
  primitive(): string | number | undefined {
    return undefined;
  }
}

/* eslint-enable @typescript-eslint/no-unused-vars */

export function typeName(value: Value): string {
  if (value === null) return 'NoneType';
  if (typeof value === 'object') return Array.isArray(value) ? 'list' : value.typeName;
  if (typeof value === 'string') return 'str';
  return typeof value === 'boolean' ? 'bool' : 'int';
}

/** The type as a message names it: "an int", "a list", "None". */
export function describe(value: Value): string {
  if (value === null) return 'None';
  const name = typeName(value);
  if (name === 'Undefined') return 'an undefined value';
  return `${/^[aeio]/i.test(name) ? 'an' : 'a'} ${name}`;
}

export function truthy(value: Value): boolean {
  if (typeof value !== 'object' || value === null) return Boolean(value);
  return Array.isArray(value) ? value.length > 0 : value.truthy();
}

export function str(value: Value): string {
  if (typeof value === 'string') return value;
  return value instanceof PyObject ? value.str() : repr(value);
}

export function repr(value: Value): string {
  return reprInside(value, []);
}

export function reprInside(value: Value, enclosing: readonly Value[]): string {
  if (value === null) return 'None';
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'bigint') spendOnInt(value);
  if (typeof value !== 'object') return String(value);
  spend(COST.call + (enclosing.length >> 3));
  if (!Array.isArray(value)) return value.reprInside(enclosing);
  return enclosing.includes(value) ? '[...]' : `[${reprItems(value, [...enclosing, value])}]`;
}

export function reprItems(items: readonly Value[], enclosing: readonly Value[]): string {
  return joinText(items, (item) => reprInside(item, enclosing), ', ');
}

export function equals(a: Value, b: Value): boolean {
  if (a instanceof PyObject) return a.equals(b) || (b instanceof PyObject && b.equals(a));
  if (b instanceof PyObject) return b.equals(a);
  if (typeof a === 'string' && typeof b === 'string' && a.length === b.length) spendOnText(a.length >> 2);
  if (a === b) return true;
  if (Array.isArray(a)) return Array.isArray(b) && equalItems(a, b);
  if (typeof a === 'boolean') return Number(a) === b;
  return typeof b === 'boolean' && Number(b) === a;
}

/** How containers compare their members: a NaN is found in a list although it does not equal itself. */
export function sameOrEqual(a: Value, b: Value): boolean {
  return a === b || equals(a, b);
}

export function equalItems(a: readonly Value[], b: readonly Value[]): boolean {
  if (a.length !== b.length) return false;
  spend(1 + (a.length >> 1));
  return a.every((item, index) => sameOrEqual(item, b[index] ?? null));
}

/** The index of the first equal item, or -1. */
export function positionOf(items: readonly Value[], wanted: Value): number {
  const found = items.findIndex((item) => sameOrEqual(item, wanted));
  spend((found < 0 ? items.length : found) >> 2);
  return found;
}

/** The text of a string, marked safe or not; undefined for any other value. */
export function textOf(value: Value | undefined): string | undefined {
  const plain = value instanceof PyObject ? value.primitive() : value;
  return typeof plain === 'string' ? plain : undefined;
}
