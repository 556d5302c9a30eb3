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

  /** For a host's subclass that rounds its own digits. */
  rounded?(places: number): Float;
}

/** The magnitude is `units / 10 ** scale`. */
export interface ExactDecimal {
  readonly negative: boolean;
  readonly units: bigint;
  readonly scale: number;
}

/** The number that a host's subclass of Float prints, which its `value` only approximates. Undefined for a plain float. */
export function exactDecimal(float: Float): ExactDecimal | undefined {
  const found = float.constructor === Float ? null : /^(-?)(\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(float.str());
  if (!found) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = found;
  return { negative: sign === '-', units: BigInt(whole + fraction), scale: fraction.length - Number(exponent) };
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

/** Python's `int(float)`, which keeps every digit of a host's decimal. */
export function wholePart(float: Float): Int {
  const exact = exactDecimal(float);
  if (!exact) return truncate(float.value);
  const shift = 10n ** BigInt(Math.abs(exact.scale));
  const size = exact.scale > 0 ? exact.units / shift : exact.units * shift;
  return narrow(exact.negative ? -size : size);
}
