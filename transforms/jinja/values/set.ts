import { spend } from '../budget.js';
import { Dict, type Entry } from './dict.js';
import { failUnhashable } from './hash.js';
import { iterableOf } from './iteration.js';
import { PyObject, reprItems, sameOrEqual, type Value } from './object.js';
import { Tuple } from './tuple.js';

/** What sets share with a dict's keys and items: comparison by inclusion, and `-`. */
export abstract class SetLike extends PyObject {
  abstract override iterate(): Iterable<Value>;
  abstract override size(): number;

  isSubsetOf(other: SetLike): boolean {
    return this.size() <= other.size() && Array.from(this.iterate()).every((item) => other.contains(item));
  }

  override equals(other: Value): boolean {
    return other instanceof SetLike && this.size() === other.size() && this.isSubsetOf(other);
  }

  override compare(other: Value): number | undefined {
    if (!(other instanceof SetLike)) return undefined;
    return this.isSubsetOf(other) || other.isSubsetOf(this) ? this.size() - other.size() : NaN;
  }

  override hashKey(): never {
    return failUnhashable(this);
  }

  override get isSequence(): boolean {
    return false;
  }
}

/** Keeps insertion order, where Python's order depends on hashes and differs between runs. */
export class PySet extends SetLike {
  readonly typeName = 'set';
  private readonly members = new Dict();

  constructor(items?: Iterable<Value>) {
    super();
    if (items) for (const item of items) this.add(item);
  }

  add(item: Value): void {
    spend(2);
    this.members.set(item, null);
  }

  delete(item: Value): boolean {
    return this.members.delete(item);
  }

  clear(): void {
    this.members.clear();
  }

  override contents(): Iterable<Value> {
    return this.members.keys();
  }

  without(items: Iterable<Value>): PySet {
    const rest = new PySet(this.iterate());
    for (const item of items) rest.delete(item);
    return rest;
  }

  override iterate(): Iterable<Value> {
    return this.members.iterate();
  }

  override size(): number {
    return this.members.size();
  }

  override contains(item: Value): boolean {
    return !(item instanceof PySet) && this.members.has(item);
  }

  override repr(): string {
    return this.size() === 0 ? 'set()' : `{${reprItems(Array.from(this.iterate()), [])}}`;
  }

  override operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    return operator === '-' && !reversed && other instanceof PySet ? this.without(other.iterate()) : undefined;
  }
}

function viewRepr(view: DictMembers | DictValues, enclosing: readonly Value[]): string {
  if (enclosing.includes(view)) return '...';
  return `${view.typeName}([${reprItems(Array.from(view.iterate()), [...enclosing, view])}])`;
}

/** The live result of `keys()` or `items()`. */
export class DictMembers extends SetLike {
  constructor(
    private readonly dict: Dict,
    readonly typeName: 'dict_keys' | 'dict_items',
  ) {
    super();
  }

  override iterate(): Iterable<Value> {
    return this.typeName === 'dict_keys' ? this.dict.iterate() : this.dict.walk((entry: Entry) => new Tuple(entry));
  }

  override size(): number {
    return this.dict.size();
  }

  override contains(item: Value): boolean {
    if (this.typeName === 'dict_keys') return this.dict.has(item);
    if (!(item instanceof Tuple) || item.size() !== 2) return false;
    const [key = null, value = null] = item.items;
    const found = this.dict.get(key);
    return found !== undefined && sameOrEqual(found, value);
  }

  override repr(): string {
    return viewRepr(this, []);
  }

  override reprInside(enclosing: readonly Value[]): string {
    return viewRepr(this, enclosing);
  }

  override operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    if (operator !== '-') return undefined;
    const theirs = iterableOf(other);
    return reversed ? new PySet(theirs).without(this.iterate()) : new PySet(this.iterate()).without(theirs);
  }
}

/** The live result of `values()`. */
export class DictValues extends PyObject {
  readonly typeName = 'dict_values';

  constructor(private readonly dict: Dict) {
    super();
  }

  override iterate(): Iterable<Value> {
    return this.dict.walk((entry) => entry[1]);
  }

  override size(): number {
    return this.dict.size();
  }

  override repr(): string {
    return viewRepr(this, []);
  }

  override reprInside(enclosing: readonly Value[]): string {
    return viewRepr(this, enclosing);
  }

  override get isSequence(): boolean {
    return false;
  }
}
