import { didYouMean } from '../../../diagnostics/suggest.js';
import {
  Callable,
  Dict,
  fail,
  failType,
  fn,
  isAbsent,
  NO_KWARGS,
  PyObject,
  repr,
  scaleLimits,
  slice,
  sortBy,
  str,
  taskFn,
  textArgument,
  toList,
  truthy,
  Tuple,
  type Optional,
  type Task,
  type Value,
} from '../../../jinja/index.js';
import { numbered, pickColumns, pickRows, type TableData } from './data.js';
import { structure } from './grid.js';
import { printMethod, type Print } from './printing.js';
import { refusal } from './refusals.js';
import { DataType, NamedSequence, nullsLast, TableColumn } from './sequences.js';
import { groups, TableSet } from './table-set.js';

const CELLS_PER_SCALE = 100_000;

const isList = (value: Optional): value is Value[] | Tuple => Array.isArray(value) || value instanceof Tuple;

/** agate's `Table`. Its methods give new tables. */
export class Table extends PyObject {
  readonly typeName = 'Table';
  private readonly rows: NamedSequence;
  private madeColumns: NamedSequence | undefined;

  constructor(
    private readonly data: TableData,
    private readonly print: Print,
  ) {
    super();
    const rows = data.rows.map((row) => new NamedSequence('Row', row, data.names));
    this.rows = new NamedSequence('MappedSequence', rows, data.rowNames);
  }

  private widenLimits(): void {
    scaleLimits((this.data.rows.length * this.data.names.length) / CELLS_PER_SCALE);
  }

  override getItem(key: Value): Value | undefined {
    this.widenLimits();
    return this.rows.getItem(key);
  }

  override iterate(): Iterable<Value> {
    this.widenLimits();
    return this.rows.items;
  }

  override size(): number {
    return this.rows.size();
  }

  override str(): string {
    return `${structure(this.data)}\n`;
  }

  override repr(): string {
    return '<agate.table.Table object>';
  }

  override getAttr(name: string): Value | undefined {
    const { data } = this;
    this.widenLimits();
    switch (name) {
      case 'rows':
        return this.rows;
      case 'columns':
        return (this.madeColumns ??= this.columns());
      case 'column_names':
        return new Tuple(data.names);
      case 'column_types':
        return new Tuple(data.types.map((type) => new DataType(type)));
      case 'row_names':
        return data.rowNames ? new Tuple(data.rowNames) : null;
      case 'select':
        return fn(name, ['key'], (key = null) => this.with(pickColumns(data, this.columnIndexes(key))));
      case 'exclude':
        return fn(name, ['key'], (key = null) => {
          const dropped = isList(key) ? toList(key) : [key];
          const kept = data.names.flatMap((column, index) => (dropped.includes(column) ? [] : index));
          return this.with(pickColumns(data, kept));
        });
      case 'limit':
        return fn(name, ['start_or_stop?', 'stop?', 'step?'], (first = null, stop = null, step = null) => {
          const bounds = truthy(stop) || truthy(step) ? [first, stop, step] : [null, first, null];
          return this.withRows(slice([...data.rows.keys()], bounds));
        });
      case 'rename':
        return taskFn(name, ['column_names?', 'row_names?'], (columns, rows) => this.renamed(columns, rows));
      case 'where':
      case 'find':
        return this.byKey(name, ['test'], (keys) => {
          if (name === 'find') return this.rows.items[keys.findIndex(truthy)] ?? null;
          return this.withRows(keys.flatMap((key, index) => (truthy(key) ? index : [])));
        });
      case 'order_by':
        return this.byKey(name, ['key', 'reverse?'], (keys, _key, reverse = false) => {
          const keyOf = (index: Value): Value => {
            const key = keys[index as number] ?? null;
            return key instanceof Tuple ? key.items.map(nullsLast) : nullsLast(key);
          };
          return this.withRows(sortBy([...keys.keys()], keyOf, truthy(reverse)));
        });
      case 'distinct':
        return this.byKey(name, ['key?'], (keys) =>
          this.withRows(Array.from(groups(keys).values(), (indexes) => toList(indexes)[0] ?? 0)),
        );
      case 'group_by':
        return this.byKey(name, ['key', 'key_name?'], (keys, key = null, keyName) => {
          const tables = Array.from(groups(keys).entries(), ([value, rows]) => [value, this.withRows(rows)] as const);
          const usual = key instanceof Callable ? 'group' : data.names[this.columnIndexes(key)[0] ?? 0];
          return new TableSet(new Dict(tables), keyName ?? usual ?? null);
        });
      default:
        return printMethod(name, data, this.print) ?? refusal(name);
    }
  }

  private with(data: TableData): Table {
    return new Table(data, this.print);
  }

  private withRows(indexes: Value): Table {
    return this.with(pickRows(this.data, indexes as number[]));
  }

  private columns(): NamedSequence {
    const { names, types, rows, rowNames } = this.data;
    const columns = types.map((type, index) => {
      const values = rows.map((row) => row[index] ?? null);
      return new TableColumn(names[index] ?? '', index, new DataType(type), values, rowNames);
    });
    return new NamedSequence('MappedSequence', columns, names);
  }

  private columnIndexes(key: Value): number[] {
    const { names } = this.data;
    return (isList(key) ? toList(key) : [key]).map((column) => {
      const index = names.indexOf((typeof column === 'number' ? names.at(column) : undefined) ?? str(column));
      return index < 0 ? fail(`The table has no column ${repr(column)}.`, didYouMean(str(column), names)) : index;
    });
  }

  /** For each row, what a macro returns for it, or its value in a column, in several, or with no key in all. */
  private *keys(key: Optional): Task<Value[]> {
    const { rows } = this.data;
    if (isAbsent(key)) return rows.map((row) => new Tuple(row));
    if (key instanceof Callable) {
      const keys: Value[] = [];
      for (const row of this.rows.items) keys.push(yield* key.call([row], NO_KWARGS));
      return keys;
    }
    const picked = pickColumns(this.data, this.columnIndexes(key)).rows;
    return picked.map((values) => (isList(key) ? new Tuple(values) : (values[0] ?? null)));
  }

  private byKey(name: string, parameters: string[], body: (keys: Value[], ...args: Optional[]) => Value): Value {
    const keysOf = this.keys.bind(this);
    return taskFn(name, parameters, function* (...args) {
      if (parameters[0] === 'test' && !(args[0] instanceof Callable)) failType('The test', 'a macro', args[0]);
      return body(yield* keysOf(args[0]), ...args);
    });
  }

  private *renamed(columns: Optional, rows: Optional): Task<Value> {
    const { data } = this;
    const given = columns instanceof Dict || isAbsent(columns) ? [] : toList(columns);
    if (given.length > 0 && given.length !== data.names.length) {
      fail(`rename() got ${given.length} names for ${data.names.length} columns.`);
    }
    const names = data.names.map((name, index) =>
      textArgument((columns instanceof Dict ? columns.get(name) : given[index]) ?? name, 'The name of a column'),
    );
    const table = this.with({ ...data, names: numbered(names) });
    if (isAbsent(rows)) return table;
    return this.with({ ...table.data, rowNames: isList(rows) ? toList(rows) : yield* table.keys(rows) });
  }
}
