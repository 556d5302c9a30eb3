import { TerraceError } from '../../diagnostics/error.js';
import { Float, type Value } from '../../jinja/index.js';

/** Python's default precision, to which a quotient is rounded. */
const PRECISION = 28;

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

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
    if (!match) return new Float(Number(text));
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
    const padded = digits.padStart(this.scale + 1, '0');
    return sign + (this.scale === 0 ? padded : `${padded.slice(0, -this.scale)}.${padded.slice(-this.scale)}`);
  }

  override repr(): string {
    return `Decimal('${this.str()}')`;
  }

  override operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    const operand = typeof other === 'number' || typeof other === 'bigint' ? new Decimal(BigInt(other), 0) : other;
    if (!(operand instanceof Decimal)) return undefined;
    const [a, b] = reversed ? [operand, this] : [this, operand];
    const scale = Math.max(a.scale, b.scale);
    if (operator === '+') return new Decimal(a.unitsAt(scale) + b.unitsAt(scale), scale);
    if (operator === '-') return new Decimal(a.unitsAt(scale) - b.unitsAt(scale), scale);
    if (operator === '*') return new Decimal(a.units * b.units, a.scale + b.scale);
    return operator === '/' ? a.dividedBy(b) : undefined;
  }

  private unitsAt(scale: number): bigint {
    return this.units * 10n ** BigInt(scale - this.scale);
  }

  /** Long division, which stops when it comes out even or has all its digits. */
  private dividedBy(divisor: Decimal): Decimal {
    if (divisor.units === 0n) throw new TerraceError('template', 'Division by zero.');
    const by = abs(divisor.units);
    let dividend = abs(this.units);
    let scale = this.scale - divisor.scale;
    for (; dividend % by !== 0n && String(dividend / by).length < PRECISION; scale++) dividend *= 10n;
    const quotient = dividend / by;
    const twiceRest = 2n * (dividend % by);
    const rounded = quotient + (twiceRest > by || (twiceRest === by && quotient % 2n === 1n) ? 1n : 0n);
    return new Decimal(this.units < 0n === divisor.units < 0n ? rounded : -rounded, scale);
  }
}
