import { Dict, equals, fn, PyObject, str, Tuple, variadicFn, type Value } from '../../jinja/index.js';
import { DateTime } from '../../project/values/date-time.js';
import { integer } from '../../project/values/integer.js';
import type { Cell, CellKind, QueryResult } from '../../warehouses/warehouse.js';
import { Decimal } from './decimal.js';

/** Values reached by position or by name: a row, a column, or a table's rows or columns. */
class NamedSequence extends PyObject {
  constructor(
    readonly typeName: string,
    readonly items: readonly Value[],
    private readonly names: readonly string[] = [],
    private readonly attributes: ReadonlyMap<string, Value> = new Map(),
  ) {
    super();
  }

  override getItem(key: Value): Value | undefined {
    if (typeof key === 'number') return this.items.at(key);
    return typeof key === 'string' && this.names.includes(key) ? this.items[this.names.indexOf(key)] : undefined;
  }

  override getAttr(name: string): Value | undefined {
    const pairs = (): [Value, Value][] => this.names.map((key, index) => [key, this.items[index] ?? null]);
    switch (name) {
      case 'values':
        return fn(name, [], () => new Tuple(this.items));
      case 'keys':
        return fn(name, [], () => new Tuple(this.names));
      case 'items':
        return fn(name, [], () => new Tuple(pairs().map((pair) => new Tuple(pair))));
      case 'dict':
        return fn(name, [], () => new Dict(pairs()));
      case 'get':
        return fn(name, ['key', 'default?'], (key = null, fallback = null) => {
          const found = this.getItem(key);
          return found === undefined ? fallback : found;
        });
      default:
        return this.attributes.get(name);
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
    return `<agate.${this.typeName}: ${new Tuple(this.items).repr()}>`;
  }
}

function cellValue(cell: Cell, kind: CellKind | undefined): Value {
  if (typeof cell === 'bigint') return integer(cell);
  if (typeof cell !== 'string') return cell;
  if (kind === 'decimal') return /^-?\d+$/.test(cell) ? integer(BigInt(cell)) : Decimal.parse(cell);
  return kind === 'date' || kind === 'timestamp' ? (DateTime.parse(cell) ?? cell) : cell;
}

/** A repeated column name gets a number: `id`, `id_2`. */
export function distinctNames({ columns }: QueryResult): string[] {
  const counts = new Map<string, number>();
  return columns.map(({ name }) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}_${count}`;
  });
}

/** What `run_query` returns, with the members that projects use of dbt's agate table. */
export function resultTable(result: QueryResult, print: (text: string) => void): Value {
  const names = distinctNames(result);
  const cells = result.rows.map((row) => row.map((cell, index) => cellValue(cell, result.columns[index]?.kind)));
  const rows = cells.map((row) => new NamedSequence('Row', row, names));
  const columns = names.map((name, index) => {
    const values = cells.map((row) => row[index] ?? null);
    return new NamedSequence(
      'Column',
      values,
      [],
      new Map<string, Value>([
        ['name', name],
        ['index', index],
      ]),
    );
  });
  const printTable = variadicFn('print_table', () => {
    print([names, ...cells].map((row) => `| ${row.map((cell) => str(cell ?? '')).join(' | ')} |`).join('\n'));
    return null;
  });
  const attributes = new Map<string, Value>([
    ['rows', new NamedSequence('MappedSequence', rows)],
    ['columns', new NamedSequence('MappedSequence', columns, names)],
    ['column_names', new Tuple(names)],
    ['print_table', printTable],
  ]);
  return new NamedSequence('Table', rows, [], attributes);
}
