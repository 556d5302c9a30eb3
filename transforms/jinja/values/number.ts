import { fail } from '../errors.js';
import { floatRepr } from '../text/decimal.js';
import { PyObject, type Value } from './object.js';

export type Int = number | bigint;

export class Float extends PyObject {
  readonly typeName = 'float';

  constructor(readonly value: number) {
    super();
  }

  override truthy(): boolean {
    return this.value !== 0;
  }

  override repr(): string {
    return floatRepr(this.value);
  }

  override equals(other: Value): boolean {
    const number = numberOf(other);
    return number !== undefined && number <= this.value && number >= this.value;
  }

  override primitive(): number {
    return this.value;
  }
}

/** The canonical form of an int: a `number` whenever that is exact. */
export function narrow(value: bigint): Int {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** Python's bool is an int. */
export function intOf(value: Value | undefined): Int | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  return typeof value === 'boolean' ? Number(value) : undefined;
}

export function numberOf(value: Value | undefined): number | bigint | undefined {
  return value instanceof Float ? value.value : intOf(value);
}

export function toDouble(value: number | bigint): number {
  if (typeof value === 'number') return value;
  const double = Number(value);
  return Number.isFinite(double) ? double : fail('The int is too large to convert to a float.');
}

/** Rounds towards zero. */
export function truncate(value: number): Int {
  if (!Number.isFinite(value)) fail(`Cannot convert ${floatRepr(value)} to an int.`);
  return narrow(BigInt(Math.trunc(value)));
}
