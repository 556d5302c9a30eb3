import { fn, type Value } from '../../jinja/index.js';
import { Module } from '../../project/values/module.js';
import type { Dialect } from '../../warehouses/dialect.js';
import type { Column } from '../../warehouses/warehouse.js';

const STRING = /^(text|string|varchar|character varying|character|char)\b(?!.*\[)/i;
const FLOAT = /^(real|float\d*|double( precision)?)$/i;
const INTEGER = /^u?(tiny|small|big|huge)?int(eger|\d+)?$/i;
const NUMERIC = /^(numeric|decimal)\b(?!.*\[)/i;
/** dbt's own tests for a numeric column do not see through a precision, as in DuckDB's DECIMAL(4,2). */
const BARE_NUMERIC = /^(numeric|decimal)$/i;

/** The size that dbt reports for text with no limit. */
const UNLIMITED_SIZE = 256;

/** A column as `adapter.get_columns_in_relation` gives it. */
export function columnValue({ name, type }: Column, dialect: Dialect): Value {
  const [size, scale] = /\((\d+)(?:, ?(\d+))?\)$/.exec(type)?.slice(1).map(Number) ?? [];
  const is = (...patterns: RegExp[]): boolean => patterns.some((pattern) => pattern.test(type));
  const test = (method: string, ...patterns: RegExp[]): Record<string, Value> => ({
    [method]: fn(method, [], () => is(...patterns)),
  });
  return Module.of('Column', {
    name,
    column: name,
    quoted: dialect.quote(name),
    dtype: type,
    data_type: is(STRING) ? `character varying(${size ?? UNLIMITED_SIZE})` : type,
    char_size: (is(STRING) && size) || null,
    numeric_precision: (is(NUMERIC) && size) || null,
    numeric_scale: is(NUMERIC) && Number.isInteger(scale) ? (scale ?? null) : null,
    string_size: fn('string_size', [], () => size ?? UNLIMITED_SIZE),
    ...test('is_string', STRING),
    ...test('is_float', FLOAT),
    ...test('is_integer', INTEGER),
    ...test('is_numeric', BARE_NUMERIC),
    ...test('is_number', FLOAT, INTEGER, BARE_NUMERIC),
  });
}
