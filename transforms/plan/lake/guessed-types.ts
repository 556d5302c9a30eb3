import type { ExternalTable } from '../../warehouses/external-table.js';
import type { GuessedColumn } from '../../warehouses/local-lake.js';
import { ColumnFacts } from './column-facts.js';
import { factsKey } from './csv-file.js';
import type { FileSurvey } from './file-survey.js';

export interface SettledTypes {
  /** Undefined if the warehouse may be left to guess. */
  readonly columns: readonly GuessedColumn[] | undefined;
  readonly notes: readonly string[];
}

/** Holds the types that the warehouse guessed from the first rows against all values of all files. */
export function settleTypes(
  table: ExternalTable,
  guessed: readonly GuessedColumn[],
  files: readonly FileSurvey[],
): SettledTypes {
  const all = new Map<string, ColumnFacts>();
  for (const [key, { facts }] of files.flatMap((file) => [...file.verdicts])) {
    const merged = all.get(key) ?? new ColumnFacts();
    merged.merge(facts);
    all.set(key, merged);
  }
  const isCsv = table.format === 'csv';
  const notes: string[] = [];
  const columns = guessed.flatMap((column, index): GuessedColumn[] => {
    const facts = isCsv
      ? (all.get(factsKey(undefined, index)) ?? all.get(factsKey(column.name, index)))
      : all.get(column.name);
    const isPartition = table.hivePartitioned && !facts;
    if (facts?.zeroPadded !== undefined)
      notes.push(
        `The column ${column.name} stays text, as ${facts.zeroPadded} has a leading zero. A 'data_type' overrides that.`,
      );
    // In JSON, DuckDB moves a time with an offset to UTC.
    const guess = !isCsv && column.value.kind === 'timestamp' ? ({ kind: 'instant' } as const) : column.value;
    const instead = facts?.insteadOf(guess);
    if (instead && facts?.zeroPadded === undefined)
      notes.push(
        `The column ${column.name} is read as ${instead.kind}, since not all of its values fit ${column.type}.`,
      );
    return isPartition ? [] : [{ ...column, instead }];
  });
  const names = new Set(columns.map(({ name }) => name.toLowerCase()));
  const isKeyed = !isCsv && columns.some(({ name }) => all.has(name));
  for (const [name, facts] of isKeyed ? all : []) {
    if (!names.has(name.toLowerCase()))
      columns.push({
        name,
        type: '',
        value: { kind: 'other' },
        instead: facts.kinds.size > 0 ? facts.ownType() : { kind: 'text' },
      });
    names.add(name.toLowerCase());
  }
  const isSafe = columns.every(({ instead }) => !instead) && !files.some(({ hasHash }) => hasHash);
  return { columns: isSafe ? undefined : columns, notes };
}
