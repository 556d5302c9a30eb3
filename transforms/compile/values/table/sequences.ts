import { Dict, equals, fail, fn, PyObject, PySet, repr, sortBy, Tuple, type Value } from '../../../jinja/index.js';
import type { ColumnType } from './data.js';

const SHOWN = 5;

/** Values reached by position or by name: a row, a column, or a table's rows or columns. */
export class NamedSequence extends PyObject {
  constructor(
    readonly typeName: string,
    readonly items: readonly Value[],
    private readonly names: readonly Value[] | undefined,
  ) {
    super();
  }

  override getItem(key: Value): Value | undefined {
    if (typeof key === 'number' || typeof key === 'boolean') return this.items.at(Number(key));
    return this.named(key);
  }

  override getAttr(name: string): Value | undefined {
    const { items, names } = this;
    const pairs = (): [Value, Value][] =>
      names?.map((key, index) => [key, items[index] ?? null]) ?? fail(`The rows have no names, so no ${name}().`);
    switch (name) {
      case 'values':
        return fn(name, [], () => new Tuple(items));
      case 'keys':
        return fn(name, [], () => (names ? new Tuple(names) : null));
      case 'items':
        return fn(name, [], () => new Tuple(pairs().map((pair) => new Tuple(pair))));
      case 'dict':
        return fn(name, [], () => new Dict(pairs()));
      case 'get':
        return fn(name, ['key', 'default?'], (key = null, fallback = null) => {
          const found = this.named(key);
          return found === undefined ? fallback : found;
        });
      case 'count':
        return fn(name, ['value'], (value = null) => items.filter((item) => equals(item, value)).length);
      case 'index':
        return fn(name, ['value'], (value = null) => {
          const index = items.findIndex((item) => equals(item, value));
          return index < 0 ? fail(`${repr(value)} is not in this ${this.typeName}.`) : index;
        });
      default:
        return undefined;
    }
  }

  override iterate(): Iterable<Value> {
    return this.items;
  }

  override size(): number {
    return this.items.length;
  }

  override equals(other: Value): boolean {
    const items = other instanceof NamedSequence || other instanceof Tuple ? other.items : other;
    return Array.isArray(items) && equals([...this.items], items as Value[]);
  }

  override repr(): string {
    const shown = [...this.items.slice(0, SHOWN).map(repr), ...(this.items.length > SHOWN ? ['...'] : [])];
    return `<agate.${this.typeName}: (${shown.join(', ')})>`;
  }

  private named(key: Value): Value | undefined {
    return this.items[this.names?.findLastIndex((name) => equals(name, key)) ?? -1];
  }
}

export class DataType extends PyObject {
  constructor(readonly typeName: ColumnType) {
    super();
  }

  /** Macros tell types apart by looking for a word in this. */
  override repr(): string {
    const { typeName } = this;
    const numeric = typeName === 'Integer' || typeName === 'Number';
    const module = typeName === 'DateTime' ? 'date_time' : typeName.toLowerCase();
    return `<${numeric ? 'dbt_common.clients.agate_helper' : `agate.data_types.${module}`}.${typeName} object>`;
  }
}

export class TableColumn extends NamedSequence {
  constructor(
    readonly name: string,
    private readonly index: number,
    readonly type: DataType,
    items: readonly Value[],
    rowNames: readonly Value[] | undefined,
  ) {
    super('Column', items, rowNames);
  }

  override getAttr(name: string): Value | undefined {
    const present = (): Value[] => this.items.filter((item) => item !== null);
    switch (name) {
      case 'name':
      case 'index':
        return this[name];
      case 'data_type':
        return this.type;
      case 'values_distinct':
        return fn(name, [], () => new Tuple([...new PySet(this.items).iterate()]));
      case 'values_without_nulls':
        return fn(name, [], () => new Tuple(present()));
      case 'values_without_nulls_sorted':
        return fn(name, [], () => sortBy(present(), (item) => item));
      case 'values_sorted':
        return fn(name, [], () => sortBy(this.items, nullsLast));
      default:
        return super.getAttr(name);
    }
  }
}

/** A key to sort by. */
export function nullsLast(value: Value): Value {
  return [value === null, value];
}
