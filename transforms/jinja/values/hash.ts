import { fail } from '../errors.js';
import { spendOnInt } from './int-size.js';
import { describe, type PyObject, type Value } from './object.js';

/** A key for a JavaScript Map, the same for values that are equal in Python. */
export type Hash = null | number | bigint | string | PyObject;

const TAG = '\0';

export function hashOf(value: Value): Hash {
  // Objects' keys share the space of strings, behind a tag that strings escape.
  if (typeof value === 'string') return value.charCodeAt(0) === 0 ? `${TAG}s${value}` : value;
  if (typeof value === 'boolean') return Number(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return failUnhashable(value);
  const primitive = value.primitive();
  if (typeof primitive === 'string') return hashOf(primitive);
  if (primitive === undefined) {
    const key = value.hashKey();
    return key === undefined ? value : `${TAG}o${key}`;
  }
  if (Number.isNaN(primitive)) return value;
  return Number.isInteger(primitive) && !Number.isSafeInteger(primitive) ? BigInt(primitive) : primitive;
}

export function failUnhashable(value: Value): never {
  return fail(`Cannot use ${describe(value)} as a dict key or set member, because it can change.`);
}

const identities = new WeakMap<PyObject, string>();

/** A hash as text, to build the key of a value that holds others. */
export function hashText(value: Value): string {
  const hash = hashOf(value);
  if (typeof hash === 'string') return JSON.stringify(hash);
  if (typeof hash === 'bigint') spendOnInt(hash);
  if (typeof hash !== 'object' || hash === null) return String(hash);
  const identity = identities.get(hash) ?? crypto.randomUUID();
  identities.set(hash, identity);
  return identity;
}
