import { COST, joinText, spend } from '../budget.js';
import { fail, isFault } from '../errors.js';
import { failUnhashable, hashOf, type Hash } from './hash.js';
import { PyObject, reprInside, sameOrEqual, type Value } from './object.js';

export type Entry = readonly [Value, Value];

/** Keeps insertion order. Keys that are equal in Python, such as 1, 1.0 and True, are one key. */
export class Dict extends PyObject {
  readonly typeName: string = 'dict';
  private readonly byHash = new Map<Hash, Value>();
  /** Only the keys that are not their own hash, so a dict of strings is a single Map. */
  private spelledKeys: Map<Hash, Value> | undefined;

  constructor(entries?: Iterable<Entry>) {
    super();
    if (entries) for (const entry of entries) this.set(entry[0], entry[1]);
  }

  get(key: Value): Value | undefined {
    return this.byHash.get(hashOf(key));
  }

  set(key: Value, value: Value): void {
    const hash = hashOf(key);
    if (hash !== key && !this.byHash.has(hash)) (this.spelledKeys ??= new Map()).set(hash, key);
    this.byHash.set(hash, value);
  }

  has(key: Value): boolean {
    return this.byHash.has(hashOf(key));
  }

  delete(key: Value): boolean {
    const hash = hashOf(key);
    this.spelledKeys?.delete(hash);
    return this.byHash.delete(hash);
  }

  clear(): void {
    this.byHash.clear();
    this.spelledKeys = undefined;
  }

  keys(): Iterable<Value> {
    return this.spelledKeys ? Array.from(this.entries(), ([key]) => key) : this.byHash.keys();
  }

  values(): Iterable<Value> {
    return this.byHash.values();
  }

  entries(): Iterable<Entry> {
    const spelled = this.spelledKeys;
    if (!spelled) return this.byHash.entries();
    spend(this.byHash.size);
    return Array.from(this.byHash, ([hash, value]): Entry => [spelled.get(hash) ?? hash, value]);
  }

  /** Entries for a template's loop, which must not add or remove any while it runs. */
  *walk(pick: (entry: Entry) => Value): Iterable<Value> {
    const size = this.size();
    let seen = 0;
    for (const entry of this.entries()) {
      spend(1);
      yield pick(entry);
      if (this.size() !== size || ++seen > size) {
        fail('The dict changed size while it was being iterated.', 'Loop over a copy, such as `d.items() | list`.');
      }
    }
  }

  override size(): number {
    return this.byHash.size;
  }

  override contents(): Iterable<Value> {
    return this.byHash.values();
  }

  override getItem(key: Value): Value | undefined {
    try {
      return this.get(key);
    } catch (error) {
      // To a subscript, a key that cannot be hashed is merely absent.
      if (isFault(error)) return undefined;
      throw error;
    }
  }

  override iterate(): Iterable<Value> {
    return this.walk((entry) => entry[0]);
  }

  override contains(item: Value): boolean {
    return this.has(item);
  }

  override repr(): string {
    return this.reprInside([]);
  }

  override reprInside(enclosing: readonly Value[]): string {
    if (enclosing.includes(this)) return '{...}';
    const inside = [...enclosing, this];
    const pair = ([key, value]: Entry): string => `${reprInside(key, inside)}: ${reprInside(value, inside)}`;
    return `{${joinText(Array.from(this.entries()), pair, ', ')}}`;
  }

  override equals(other: Value): boolean {
    if (!(other instanceof Dict) || other.size() !== this.size()) return false;
    spend(COST.call * this.size());
    return Array.from(this.entries()).every(([key, value]) => {
      const theirs = other.get(key);
      return theirs !== undefined && sameOrEqual(value, theirs);
    });
  }

  override hashKey(): never {
    return failUnhashable(this);
  }

  override get isMapping(): boolean {
    return true;
  }
}

/** The entries of a dict or of a host's mapping; undefined for any other value. */
export function entriesOf(value: Value): Iterable<Entry> | undefined {
  if (value instanceof Dict) {
    spend(2 * value.size());
    return value.entries();
  }
  if (!(value instanceof PyObject) || !value.isMapping) return undefined;
  return Array.from(value.iterate() ?? [], (key): Entry => [key, value.getItem(key) ?? null]);
}
