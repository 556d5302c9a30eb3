import type { Value } from '../../../jinja/index.js';

export type ColumnType = 'Integer' | 'Number' | 'Boolean' | 'Date' | 'DateTime' | 'Text';

export interface TableData {
  readonly names: readonly string[];
  readonly types: readonly ColumnType[];
  readonly rows: readonly (readonly Value[])[];
  readonly rowNames?: readonly Value[] | undefined;
}

/** A repeated name gets a number: `id`, `id_2`. */
export function numbered(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (const name of names) {
    let candidate = name;
    for (let count = 2; taken.has(candidate); count++) candidate = `${name}_${count}`;
    taken.add(candidate);
  }
  return [...taken];
}

export function pickRows(data: TableData, indexes: readonly number[]): TableData {
  const { rows, rowNames } = data;
  return {
    ...data,
    rows: indexes.map((index) => rows[index] ?? []),
    rowNames: rowNames && indexes.map((index) => rowNames[index] ?? null),
  };
}

export function pickColumns(data: TableData, indexes: readonly number[]): TableData {
  const pick = <T>(items: readonly T[]): T[] => indexes.map((index) => items[index] as T);
  return { ...data, names: numbered(pick(data.names)), types: pick(data.types), rows: data.rows.map(pick) };
}
