import type { SeedType } from '../../warehouses/dialect.js';
import type { ValueType } from '../../warehouses/local-lake.js';
import { atMost, digitsOf, DOUBLE_DIGITS, outgrowsDouble } from './digits.js';

type Kind = Exclude<ValueType['kind'], 'decimal'>;

const DECIMAL_DIGITS = 38;
const NUMBER = /^[-+]?(?=\.?\d)\d*(\.\d*)?(e[-+]?\d{1,3})?$/i;
const DAY = String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`;
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?`;
const FORMS: readonly (readonly [Kind, string])[] = [
  ['boolean', '(?:[Tt]rue|TRUE|[Ff]alse|FALSE|[Yy]es|YES|[Nn]o|NO|[tTfF])'],
  ['date', DAY],
  ['time', TIME],
  ['timestamp', `${DAY}[ T]${TIME}(?:Z| UTC)?`],
  ['instant', String.raw`${DAY}[ T]${TIME} ?[-+]\d\d(?::?\d\d)?`],
  ['float', '[-+]?(?:[Nn]a[Nn]|[Ii]nf(?:inity)?)'],
];
const WHOLE_FORMS = FORMS.map(([kind, form]) => [kind, new RegExp(`^${form}$`)] as const);
/** The kinds of value that a guessed type holds unchanged. */
const HOLDS: Readonly<Partial<Record<ValueType['kind'], readonly Kind[]>>> = {
  integer: ['integer'],
  float: ['integer', 'float'],
  boolean: ['boolean'],
  time: ['time'],
  date: ['date'],
  timestamp: ['date', 'timestamp'],
  instant: ['date', 'timestamp', 'instant'],
};

/** What all the values of a column without a declared type have in common. The warehouse looks only at the first. */
export class ColumnFacts {
  readonly kinds = new Set<Kind>();
  /** The first value that a number would rob of a leading zero. */
  zeroPadded: string | undefined;
  private whole = 0;
  private decimals = 0;
  private outgrowsDouble = false;
  private outgrowsInteger = false;

  add(text: string): void {
    if (this.kinds.has('text')) return;
    if (!NUMBER.test(text)) this.kinds.add(WHOLE_FORMS.find(([, form]) => form.test(text))?.[0] ?? 'text');
    else if (/^[-+]?0\d/.test(text)) {
      this.zeroPadded = text;
      this.kinds.add('text');
    } else {
      const isWhole = !/[.e]/i.test(text);
      const { whole, decimals } = digitsOf(text);
      this.kinds.add(isWhole ? 'integer' : 'float');
      this.whole = Math.max(this.whole, whole);
      this.decimals = Math.max(this.decimals, decimals);
      this.outgrowsDouble ||= outgrowsDouble(text);
      this.outgrowsInteger ||= isWhole && whole > 18 && BigInt.asIntN(64, BigInt(text)) !== BigInt(text);
    }
  }

  merge(other: ColumnFacts): void {
    for (const kind of other.kinds) this.kinds.add(kind);
    this.zeroPadded ??= other.zeroPadded;
    this.whole = Math.max(this.whole, other.whole);
    this.decimals = Math.max(this.decimals, other.decimals);
    this.outgrowsDouble ||= other.outgrowsDouble;
    this.outgrowsInteger ||= other.outgrowsInteger;
  }

  /** Matches values that would tell nothing new. Undefined if none could. */
  pattern(): string | undefined {
    const { kinds, decimals } = this;
    if (kinds.has('text')) return undefined;
    const forms = FORMS.filter(([kind]) => kinds.has(kind)).map(([, form]) => form);
    const scale = Math.min(decimals, DOUBLE_DIGITS - 1);
    const whole = `-?(?:0|[1-9]\\d{0,${DOUBLE_DIGITS - 1 - scale}})`;
    if (kinds.has('float')) forms.push(`${whole}(?:\\.(?=\\d)${atMost(scale)})?`);
    else if (kinds.has('integer'))
      forms.push(this.outgrowsDouble ? String.raw`-?(?:0|[1-9]\d{0,17}|[1-8]\d{18})` : whole);
    return forms.length > 0 ? `(?:${forms.join('|')})` : '(?!)';
  }

  /** The type to read the column as, if the guessed one would change or refuse a value. */
  insteadOf(guess: ValueType): SeedType | undefined {
    const held = HOLDS[guess.kind];
    const isExact = this.outgrowsInteger || (this.outgrowsDouble && this.kinds.has('float'));
    if (this.isAmong(['integer', 'float']) && (isExact || (this.outgrowsDouble && guess.kind !== 'integer')))
      return this.ownType();
    return !held || this.isAmong(held) ? undefined : this.ownType();
  }

  ownType(): SeedType {
    if (this.isAmong(['integer']) && !this.outgrowsInteger) return { kind: 'bigint' };
    if (!this.isAmong(['integer', 'float']))
      return { kind: this.isAmong(['date', 'timestamp']) ? 'timestamp' : 'text' };
    if (!this.outgrowsDouble && !this.outgrowsInteger) return { kind: 'float' };
    const fits = Math.max(this.whole, DOUBLE_DIGITS) + this.decimals <= DECIMAL_DIGITS;
    return fits ? { kind: 'decimal', scale: this.decimals } : { kind: 'text' };
  }

  private isAmong(kinds: readonly Kind[]): boolean {
    return [...this.kinds].every((kind) => kinds.includes(kind));
  }
}
