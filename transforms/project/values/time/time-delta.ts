import {
  divideHalfEven,
  exactFraction,
  fail,
  failType,
  Float,
  fn,
  numberOf,
  operate,
  PyObject,
  type Optional,
  type Value,
} from '../../../jinja/index.js';
import { integer } from '../integer.js';
import { DAY, floorDivide, pad, SECOND } from './calendar.js';

const MOST_DAYS = 999_999_999n;

/** A number as an exact numerator and denominator. */
export function fractionOf(value: Optional, what: string): [bigint, bigint] {
  const number = numberOf(value) ?? failType(what, 'a number', value);
  if (typeof number === 'bigint') return [number, 1n];
  if (!Number.isFinite(number)) fail(`${what} must be finite.`);
  const [top, bottom] = exactFraction(number);
  return [number < 0 ? -top : top, bottom];
}

/** The nearest whole number, and of two the even one. */
export function nearest(top: bigint, bottom: bigint): bigint {
  if (bottom === 0n) fail('Division by zero.');
  const size = divideHalfEven(top < 0n ? -top : top, bottom < 0n ? -bottom : bottom);
  return top < 0n === bottom < 0n ? size : -size;
}

/** Python's `timedelta`. */
export class TimeDelta extends PyObject {
  readonly typeName = 'timedelta';
  private readonly parts: Readonly<Record<'days' | 'seconds' | 'microseconds', number>>;

  constructor(readonly micros: bigint) {
    super();
    const days = floorDivide(micros, DAY);
    if (days > MOST_DAYS || days < -MOST_DAYS) fail(`A timedelta holds at most ${MOST_DAYS} days.`);
    const rest = micros - days * DAY;
    this.parts = { days: Number(days), seconds: Number(rest / SECOND), microseconds: Number(rest % SECOND) };
  }

  static ofSeconds(seconds: number): TimeDelta {
    return new TimeDelta(BigInt(seconds) * SECOND);
  }

  override getAttr(name: string): Value | undefined {
    if (name === 'days' || name === 'seconds' || name === 'microseconds') return this.parts[name];
    return name === 'total_seconds' ? fn(name, [], () => operate('/', integer(this.micros), 1e6)) : undefined;
  }

  override str(): string {
    const { days, seconds, microseconds } = this.parts;
    const clock = `${Math.floor(seconds / 3600)}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}`;
    const whole = days ? `${days} day${Math.abs(days) === 1 ? '' : 's'}, ${clock}` : clock;
    return microseconds ? `${whole}.${pad(microseconds, 6)}` : whole;
  }

  override repr(): string {
    const given = Object.entries(this.parts).filter(([, count]) => count !== 0);
    return `datetime.timedelta(${given.map((part) => part.join('=')).join(', ') || '0'})`;
  }

  override truthy(): boolean {
    return this.micros !== 0n;
  }

  override equals(other: Value): boolean {
    return this.compare(other) === 0;
  }

  override compare(other: Value): number | undefined {
    return other instanceof TimeDelta ? Number(this.micros - other.micros) : undefined;
  }

  override hashKey(): string {
    return this.repr();
  }

  override negated(): Value {
    return new TimeDelta(-this.micros);
  }

  override operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    if (other instanceof TimeDelta) {
      const [a, b] = [integer(this.micros), integer(other.micros)];
      if (operator === '/' || operator === '//') return operate(operator, a, b);
      if (operator !== '+' && operator !== '-' && operator !== '%') return undefined;
      return new TimeDelta(BigInt(numberOf(operate(operator, a, b)) ?? 0));
    }
    if (numberOf(other) === undefined || (reversed && operator !== '*')) return undefined;
    const [top, bottom] = fractionOf(other, 'The number');
    if (operator === '*') return new TimeDelta(nearest(this.micros * top, bottom));
    if (operator === '/') return new TimeDelta(nearest(this.micros * bottom, top));
    if (operator !== '//' || other instanceof Float) return undefined;
    return top === 0n ? fail('Division by zero.') : new TimeDelta(floorDivide(this.micros, top));
  }
}
