import type { ShownNode } from '../../transforms/run/preview.js';
import type { Cell, CellKind, QueryResult } from '../../transforms/warehouses/warehouse.js';

const isNumeric = (kind: CellKind | undefined): boolean => kind === 'integer' || kind === 'decimal';

/** Control characters are shown and not obeyed, so that a value cannot break the table or move the cursor. */
function visible(cell: Cell): string {
  return String(cell ?? '').replace(/\p{Cc}/gu, (character) =>
    character === '\n' ? '\\n' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function asTable({ columns, rows }: QueryResult): string {
  const header = columns.map(({ name }) => visible(name));
  const body = rows.map((row) => row.map(visible));
  const widths = header.map((name, i) => body.reduce((most, row) => Math.max(most, row[i]?.length ?? 0), name.length));
  const pad = (text: string, i: number): string =>
    isNumeric(columns[i]?.kind) ? text.padStart(widths[i] ?? 0) : text.padEnd(widths[i] ?? 0);
  const rule = widths.map((width) => '-'.repeat(width));
  return [header, rule, ...body].map((cells) => `| ${cells.map(pad).join(' | ')} |`).join('\n');
}

/** dbt's form, on one line. It is written as text because JSON.stringify would round long numbers. */
export function asJson({ name, columns, rows }: ShownNode): string {
  const value = (cell: Cell, kind: CellKind): string => {
    const isNumber = typeof cell === 'bigint' || (isNumeric(kind) && /^-?\d/.test(String(cell)));
    return isNumber ? String(cell) : JSON.stringify(cell);
  };
  const objects = rows.map((row) => {
    const fields = columns.map((column, i) => `${JSON.stringify(column.name)}: ${value(row[i] ?? null, column.kind)}`);
    return `{${fields.join(', ')}}`;
  });
  return `{${name === undefined ? '' : `"node": ${JSON.stringify(name)}, `}"show": [${objects.join(', ')}]}`;
}
