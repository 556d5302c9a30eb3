import { divideHalfEven, fail, Float, type Value } from '../../jinja/index.js';

/** Python's default precision, to which the result of arithmetic is rounded. */
const PRECISION = 28;
const MAX_POWER = 10_000n;

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

class NonFinite extends Float {
  override str(): string {
    return String(this.value);
  }

  override repr(): string {
    return `Decimal('${this.str()}')`;
  }
}

/** A number from a query. It prints every digit and adds exactly, as Python's Decimal; elsewhere it is a float. */
export class Decimal extends Float {
  /** The number is `units / 10 ** scale`. */
  private constructor(
    private readonly units: bigint,
    private readonly scale: number,
  ) {
    super(Number(`${units}e${-scale}`));
  }

  static parse(text: string): Float {
    const match: (string | undefined)[] | null = /^(-?\d+)(?:\.(\d+))?(?:e([-+]?\d+))?$/i.exec(text);
    if (!match) return new NonFinite(Number(text));
    const [, whole = '', fraction = '', exponent = '0'] = match;
    return new Decimal(BigInt(whole + fraction), fraction.length - Number(exponent));
  }

  override str(): string {
    const sign = this.units < 0n ? '-' : '';
    const digits = String(abs(this.units));
    const exponent = digits.length - 1 - this.scale;
    if (this.scale < 0 || exponent < -6) {
      return `${sign}${digits.replace(/^\d(?=\d)/, '$&.')}E${exponent < 0 ? '' : '+'}${exponent}`;
    }
    return this.positional();
  }

  /** The digits with no exponent, for a scale that is not negative. */
  positional(): string {
    const padded = String(abs(this.units)).padStart(this.scale + 1, '0');
    const size = this.scale === 0 ? padded : `${padded.slice(0, -this.scale)}.${padded.slice(-this.scale)}`;
    return this.units < 0n ? `-${size}` : size;
  }

  override repr(): string {
    return `Decimal('${this.str()}')`;
  }

  override operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    const operand = typeof other === 'number' || typeof other === 'bigint' ? new Decimal(BigInt(other), 0) : other;
    if (!(operand instanceof Decimal)) return undefined;
    const [a, b] = reversed ? [operand, this] : [this, operand];
    return a.combined(operator, b)?.toPrecision();
  }

  override rounded(places: number): Decimal {
    if (places >= this.scale) return new Decimal(this.unitsAt(places), places);
    const size = divideHalfEven(abs(this.units), 10n ** BigInt(this.scale - places));
    return new Decimal(this.units < 0n ? -size : size, places);
  }

  /** How many digits follow the point, trailing zeros aside. */
  places(): number {
    return this.units === 0n ? 0 : Math.max(0, this.scale - (/0*$/.exec(String(this.units))?.[0].length ?? 0));
  }

  private combined(operator: string, other: Decimal): Decimal | undefined {
    const scale = Math.max(this.scale, other.scale);
    const [a, b] = [this.unitsAt(scale), other.unitsAt(scale)];
    if (b === 0n && ['/', '//', '%'].includes(operator)) fail('Division by zero.');
    switch (operator) {
      case '+':
        return new Decimal(a + b, scale);
      case '-':
        return new Decimal(a - b, scale);
      case '*':
        return new Decimal(this.units * other.units, this.scale + other.scale);
      case '/':
        return this.dividedBy(other);
      // Unlike an int's, these two round towards zero.
      case '//':
        return new Decimal(a / b, 0);
      case '%':
        return new Decimal(a % b, scale);
      default:
        if (other.scale !== 0 || other.units < 0n || other.units > MAX_POWER) return undefined;
        return new Decimal(this.units ** other.units, this.scale * Number(other.units));
    }
  }

  private toPrecision(): Decimal {
    const excess = String(abs(this.units)).length - PRECISION;
    return excess > 0 ? this.rounded(this.scale - excess).toPrecision() : this;
  }

  private unitsAt(scale: number): bigint {
    return this.units * 10n ** BigInt(scale - this.scale);
  }

  /** Long division, which stops when it comes out even or has all its digits. */
  private dividedBy(divisor: Decimal): Decimal {
    const by = abs(divisor.units);
    let dividend = abs(this.units);
    let scale = this.scale - divisor.scale;
    for (; dividend % by !== 0n && String(dividend / by).length < PRECISION; scale++) dividend *= 10n;
    const rounded = divideHalfEven(dividend, by);
    return new Decimal(this.units < 0n === divisor.units < 0n ? rounded : -rounded, scale);
  }
}
