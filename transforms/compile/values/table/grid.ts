import { str, substring, textLength, type Value } from '../../../jinja/index.js';
import { Decimal } from '../decimal.js';
import type { TableData } from './data.js';

/** Infinity is no limit. */
export interface GridLimits {
  readonly rows: number;
  readonly columns: number;
  readonly width: number;
  readonly precision: number;
}

export const GRID_LIMITS: GridLimits = { rows: 20, columns: 6, width: 20, precision: 3 };

const MORE = '...';

/** Gives the numbers of a column the same decimal places, and marks them when that drops digits. */
function numberFormat(values: readonly Value[], most: number): (value: Value) => string {
  const needed = values.reduce<number>((all, value) => Math.max(all, value instanceof Decimal ? value.places() : 0), 0);
  const places = Math.min(needed, most);
  const format = new Intl.NumberFormat('en-US', { useGrouping: true });
  return (value) => {
    if (!(value instanceof Decimal)) return str(value ?? '');
    const [whole = '', ...fraction] = value.rounded(places).positional().split('.');
    const grouped = (value.value < 0 ? '-' : '') + format.format(BigInt(whole.replace('-', '')));
    return [grouped, ...fraction].join('.') + (needed > most ? '…' : '');
  };
}

/** The text that agate's `print_table` writes. */
export function grid(data: TableData, limits: GridLimits): string {
  const rows = data.rows.slice(0, limits.rows);
  const clip = (text: string): string =>
    textLength(text) > limits.width ? substring(text, 0, limits.width - MORE.length) + MORE : text;
  const columns = data.names.slice(0, limits.columns).map((name, index) => {
    const values = rows.map((row) => row[index] ?? null);
    const format = numberFormat(values, limits.precision);
    const cells = [name, ...values.map(format)].map(clip);
    return { cells, left: data.types[index] === 'Text' };
  });
  if (data.names.length > limits.columns) columns.push({ cells: [MORE, ...rows.map(() => MORE)], left: false });
  const laidOut = columns.map(({ cells, left }) => {
    const width = cells.reduce((widest, cell) => Math.max(widest, textLength(cell)), 0);
    const [heading = '', ...body] = [...cells, ...(data.rows.length > rows.length ? [MORE] : [])].map((cell) => {
      const padding = ' '.repeat(Math.max(0, width - textLength(cell)));
      return left ? cell + padding : padding + cell;
    });
    return [heading, '-'.repeat(width), ...body];
  });
  return (laidOut[0] ?? []).map((_, line) => `| ${laidOut.map((cells) => cells[line]).join(' | ')} |`).join('\n');
}

/** The names and types of the columns, which is also how a table prints. */
export function structure({ names, types }: TableData, rows = Infinity): string {
  const listed = names.map((name, index) => [name, types[index] ?? null]);
  return textGrid(['column', 'data_type'], listed, rows);
}

export function textGrid(names: readonly string[], rows: TableData['rows'], most: number): string {
  return grid({ names, types: names.map(() => 'Text'), rows }, { ...GRID_LIMITS, rows: most, width: Infinity });
}
