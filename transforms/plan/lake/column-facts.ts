import type { OwnType, ValueType } from '../../warehouses/local-lake.js';
import { atMost, digitsOf, DOUBLE_DIGITS, escapesDouble, outgrowsDouble } from './digits.js';

type Kind = Exclude<ValueType['kind'], 'decimal'>;

const DECIMAL_DIGITS = 38;
const NUMBER = /^[-+]?(?=\.?\d)\d*(\.\d*)?(e[-+]?\d{1,3})?$/i;
const DAY = String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`;
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?`;
const FORMS: readonly (readonly [Kind, string])[] = [
  ['boolean', '(?:[Tt]rue|TRUE|[Ff]alse|FALSE)'],
  ['date', DAY],
  ['time', TIME],
  ['timestamp', `${DAY}[ T]${TIME}(?: UTC)?`],
  ['instant', String.raw`${DAY}[ T]${TIME}(?:Z| ?[-+]\d\d(?::?\d\d)?)`],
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
  instant: ['instant'],
};
const NUMBERS: readonly Kind[] = ['integer', 'float'];
const MOMENTS: readonly Kind[] = ['date', 'timestamp', 'instant'];
/** Objects with more keys than this are maps, and not rows. */
export const MOST_KEYS = 2000;
/** Stands for all the keys after those. */
export const FURTHER_KEYS = '\0';

/** What all the values of a column without a declared type have in common. The warehouse looks only at the first. */
export class ColumnFacts {
  /** Each with its first value. */
  readonly kinds = new Map<Kind, string>();
  /** The first value that a number would rob of a leading zero. */
  zeroPadded: string | undefined;
  /** Whether some were written in a local form, and are given to the warehouse in its own. */
  isRespelt = false;
  /** Of the JSON objects among the values, by key, and of the items of the arrays. */
  members: Map<string, ColumnFacts> | undefined;
  items: ColumnFacts | undefined;
  private whole = 0;
  private decimals = 0;
  /** The first value that does. */
  private outgrowsDouble: string | undefined;
  private outgrowsInteger: string | undefined;

  add(text: string): void {
    if (this.kinds.has('text')) return;
    if (!NUMBER.test(text)) this.addAs(WHOLE_FORMS.find(([, form]) => form.test(text))?.[0] ?? 'text', text);
    else if (/^[-+]?0\d/.test(text)) {
      this.zeroPadded = text;
      this.addAs('text', text);
    } else if (escapesDouble(text)) this.addAs('text', text);
    else {
      const isWhole = !/[.e]/i.test(text);
      const { whole, decimals } = digitsOf(text);
      this.addAs(isWhole ? 'integer' : 'float', text);
      this.whole = Math.max(this.whole, whole);
      this.decimals = Math.max(this.decimals, decimals);
      if (outgrowsDouble(text)) this.outgrowsDouble ??= text;
      if (isWhole && whole > 18 && BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) this.outgrowsInteger ??= text;
    }
  }

  addAs(kind: Kind, text: string): void {
    // A copy, or the value would keep its file's whole chunk alive.
    if (!this.kinds.has(kind)) this.kinds.set(kind, structuredClone(text.slice(0, 200)));
  }

  member(key: string): ColumnFacts {
    this.members ??= new Map();
    const name = this.members.has(key) || this.members.size < MOST_KEYS ? key : FURTHER_KEYS;
    const facts = this.members.get(name) ?? new ColumnFacts();
    this.members.set(name, facts);
    return facts;
  }

  item(): ColumnFacts {
    return (this.items ??= new ColumnFacts());
  }

  merge(other: ColumnFacts): void {
    for (const [kind, text] of other.kinds) this.addAs(kind, text);
    this.zeroPadded ??= other.zeroPadded;
    this.isRespelt ||= other.isRespelt;
    this.whole = Math.max(this.whole, other.whole);
    this.decimals = Math.max(this.decimals, other.decimals);
    this.outgrowsDouble ??= other.outgrowsDouble;
    this.outgrowsInteger ??= other.outgrowsInteger;
    if (other.members) this.members ??= new Map();
    for (const [key, facts] of other.members ?? []) this.member(key).merge(facts);
    if (other.items) this.item().merge(other.items);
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
  insteadOf(guess: ValueType, isJson: boolean): OwnType | undefined {
    const held = HOLDS[guess.kind];
    const isExact = this.outgrowsInteger ?? (this.kinds.has('float') ? this.outgrowsDouble : undefined);
    if (this.isAmong(NUMBERS) && (isExact || (this.outgrowsDouble && guess.kind !== 'integer'))) return this.ownType();
    if (!held) return this.isRespelt && (this.isAmong(NUMBERS) || this.isAmong(MOMENTS)) ? this.ownType() : undefined;
    // DuckDB holds all times in a JSON column to the form of the first.
    const isMixed = isJson && guess.kind === 'timestamp' && this.kinds.size > 1;
    if (this.isAmong(held) && !isMixed) return undefined;
    return guess.kind === 'instant' && this.isAmong(MOMENTS) ? { kind: 'instant' } : this.ownType();
  }

  /** A value that shows why the guess will not do. Undefined if it is only the spelling that the warehouse did not know. */
  against(guess: ValueType): string | undefined {
    const held = HOLDS[guess.kind];
    const long = this.isAmong(NUMBERS) ? (this.outgrowsInteger ?? this.outgrowsDouble) : undefined;
    return long ?? this.kinds.get('text') ?? (held && [...this.kinds].find(([kind]) => !held.includes(kind))?.[1]);
  }

  ownType(): OwnType {
    if (this.kinds.size === 0) return { kind: 'text' };
    if (this.isAmong(['integer']) && !this.outgrowsInteger) return { kind: 'bigint' };
    if (this.isAmong(MOMENTS)) return { kind: this.isAmong(['date']) ? 'date' : 'timestamp' };
    if (!this.isAmong(NUMBERS)) return { kind: this.isAmong(['boolean']) ? 'boolean' : 'text' };
    if (!this.outgrowsDouble && !this.outgrowsInteger) return { kind: 'float' };
    const fits = Math.max(this.whole, DOUBLE_DIGITS) + this.decimals <= DECIMAL_DIGITS;
    return fits ? { kind: 'decimal', scale: this.decimals } : { kind: 'text' };
  }

  private isAmong(kinds: readonly Kind[]): boolean {
    return [...this.kinds.keys()].every((kind) => kinds.includes(kind));
  }
}
