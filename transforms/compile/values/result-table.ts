import type { Value } from '../../jinja/index.js';
import { DateTime } from '../../project/values/date-time.js';
import { integer } from '../../project/values/integer.js';
import type { Cell, CellKind, QueryResult } from '../../warehouses/warehouse.js';
import { Decimal } from './decimal.js';
import { numbered, type ColumnType } from './table/data.js';
import { Table } from './table/table.js';

const TYPES: Readonly<Record<CellKind, ColumnType>> = {
  integer: 'Integer',
  decimal: 'Number',
  boolean: 'Boolean',
  date: 'Date',
  timestamp: 'DateTime',
  text: 'Text',
};

function cellValue(cell: Cell, kind: CellKind | undefined): Value {
  if (typeof cell === 'bigint') return integer(cell);
  if (typeof cell !== 'string') return cell;
  if (kind === 'decimal') return Decimal.parse(cell);
  return kind === 'date' || kind === 'timestamp' ? (DateTime.parse(cell) ?? cell) : cell;
}

/** A repeated column name gets a number: `id`, `id_2`. */
export function distinctNames({ columns }: QueryResult): string[] {
  const counts = new Map<string, number>();
  const names = columns.map(({ name }) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}_${count}`;
  });
  return numbered(names);
}

/** What `run_query` returns: dbt's agate table. */
export function resultTable(result: QueryResult, print: (text: string) => void): Value {
  const { columns } = result;
  const rows = result.rows.map((row) => row.map((cell, index) => cellValue(cell, columns[index]?.kind)));
  // dbt goes by the values, and with none settles for the first type that it tries.
  const types = columns.map(({ kind }, index) => (rows.some((row) => row[index] !== null) ? TYPES[kind] : 'Integer'));
  return new Table({ names: distinctNames(result), types, rows }, print);
}
