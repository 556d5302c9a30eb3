import {
  DuckDBArrayValue,
  DuckDBListValue,
  DuckDBStructValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  DuckDBTypeId as Id,
  type DuckDBResultReader,
  type DuckDBValue,
} from '@duckdb/node-api';
import type { Cell, CellKind, QueryResult } from '../warehouse.js';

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
  return {
    columns,
    rows: reader.getRows().map((row) => row.map((value, index) => toCell(value, columns[index]?.kind))),
  };
}

function toCell(value: DuckDBValue, kind: CellKind | undefined): Cell {
  if (typeof value === 'number') {
    if (kind === 'integer') return BigInt(value);
    return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
  }
  if (typeof value !== 'object' || value === null) return value;
  // The driver would print it in this machine's time zone.
  if (value instanceof DuckDBTimestampTZValue && value.isFinite) {
    return `${new DuckDBTimestampValue(value.micros).toString()}+00:00`;
  }
  return nestedJson(value) ?? value.toString();
}

/** Lists and structs reach templates as JSON text, as they do in dbt. */
function nestedJson(value: DuckDBValue): string | undefined {
  const json = (item: DuckDBValue): string =>
    nestedJson(item) ??
    (item === null || !['object', 'string'].includes(typeof item) ? String(item) : JSON.stringify(String(item)));
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue)
    return `[${value.items.map(json).join(', ')}]`;
  if (!(value instanceof DuckDBStructValue)) return undefined;
  const fields = Object.entries(value.entries).map(([name, item]) => `${JSON.stringify(name)}: ${json(item)}`);
  return `{${fields.join(', ')}}`;
}
