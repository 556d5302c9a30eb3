import { unsupported } from '../../../diagnostics/unsupported.js';
import {
  Dict,
  fail,
  Float,
  fn,
  intArgument,
  isAbsent,
  jsonDumps,
  str,
  textArgument,
  truthy,
  type Optional,
  type Value,
} from '../../../jinja/index.js';
import { DateTime } from '../../../project/values/date-time.js';
import type { TableData } from './data.js';
import { grid, GRID_LIMITS, structure } from './grid.js';

export type Print = (text: string) => void;

const limit = (value: Optional, usual: number): number =>
  value === null ? Infinity : intArgument(value, 'The limit', usual);
const exported = (value: Value): Value => (value instanceof DateTime ? value.isoformat() : value);

function csv({ names, rows }: TableData, delimiter: string): string {
  const field = (value: Value): string => {
    const text = str(exported(value) ?? '').replaceAll('\r', '\n');
    const quoted = text.includes(delimiter) || /["\n]/.test(text) || (text === '' && names.length === 1);
    return quoted ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return [names, ...rows].map((row) => row.map(field).join(delimiter)).join('\n');
}

function json({ names, rows }: TableData, key: Optional, byLine: boolean, indent: Optional): string {
  const cell = (value: Value = null): Value => (value instanceof Float ? new Float(value.value) : exported(value));
  const records = rows.map((row) => new Dict(names.map((name, index) => [name, cell(row[index])])));
  const options = isAbsent(indent) ? { ascii: false } : { ascii: false, indent: intArgument(indent, 'The indent') };
  if (byLine && !(isAbsent(key) && isAbsent(indent))) fail('With newline, print_json() takes no key or indent.');
  if (byLine) return records.map((record) => jsonDumps(record, options)).join('\n');
  if (isAbsent(key)) return jsonDumps(records, options);
  const column = typeof key === 'number' ? key : names.indexOf(str(key));
  if (names[column] === undefined) fail(`The table has no column ${str(key)}.`);
  const keyed = new Dict(rows.map((row, index) => [str(row[column] ?? null), records[index] ?? null]));
  return keyed.size() < rows.length ? fail(`The column ${str(key)} repeats a value.`) : jsonDumps(keyed, options);
}

/** A table's `print_*` methods. */
export function printMethod(name: string, data: TableData, print: Print): Value | undefined {
  const printing = (parameters: string[], text: (...args: Optional[]) => string): Value =>
    fn(name, parameters, (...args) => {
      print(text(...args));
      return null;
    });
  switch (name) {
    case 'print_table':
      return printing(
        ['max_rows?', 'max_columns?', 'output?', 'max_column_width?', 'locale?', 'max_precision?'],
        (rows, columns, output, width, locale, precision) => {
          if (output !== undefined || !(isAbsent(locale) || locale === 'en_US')) {
            throw unsupported('output and locale in print_table()');
          }
          return grid(data, {
            rows: limit(rows, GRID_LIMITS.rows),
            columns: limit(columns, GRID_LIMITS.columns),
            width: limit(width, GRID_LIMITS.width),
            precision: limit(precision, GRID_LIMITS.precision),
          });
        },
      );
    case 'print_structure':
      return printing(['max_rows?'], (rows) => structure(data, limit(rows, Infinity)));
    case 'print_csv':
      return printing(['delimiter?'], (delimiter = ',') => csv(data, textArgument(delimiter, 'The delimiter')));
    case 'print_json':
      return printing(['key?', 'newline?', 'indent?'], (key, byLine = false, indent) =>
        json(data, key, truthy(byLine), indent),
      );
    default:
      return undefined;
  }
}
