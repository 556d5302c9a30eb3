import { DuckDBTypeId as Id, type DuckDBResultReader } from '@duckdb/node-api';
import type { CellKind, QueryResult } from '../warehouse.js';
import { toCell } from './cells.js';

const TYPES_BY_KIND: readonly (readonly [CellKind, readonly Id[]])[] = [
  ['integer', [Id.TINYINT, Id.SMALLINT, Id.INTEGER, Id.BIGINT, Id.HUGEINT]],
  ['integer', [Id.UTINYINT, Id.USMALLINT, Id.UINTEGER, Id.UBIGINT, Id.UHUGEINT]],
  ['decimal', [Id.DECIMAL, Id.FLOAT, Id.DOUBLE]],
  ['boolean', [Id.BOOLEAN]],
  ['date', [Id.DATE]],
  ['timestamp', [Id.TIMESTAMP, Id.TIMESTAMP_S, Id.TIMESTAMP_MS, Id.TIMESTAMP_NS, Id.TIMESTAMP_TZ]],
];

export function toQueryResult(reader: DuckDBResultReader): QueryResult {
  const columns = reader.columnNames().map((name, index) => {
    const type = reader.columnTypeId(index);
    return { name, kind: TYPES_BY_KIND.find(([, types]) => types.includes(type))?.[0] ?? 'text' };
  });
  const types = reader.columnTypes();
  return { columns, rows: reader.getRows().map((row) => types.map((type, index) => toCell(row[index] ?? null, type))) };
}
