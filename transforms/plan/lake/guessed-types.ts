import type { ExternalTable } from '../../warehouses/external-table.js';
import type { GuessedColumn, Nesting, OwnType } from '../../warehouses/local-lake.js';
import { ColumnFacts, FURTHER_KEYS } from './column-facts.js';
import { factsKey } from './csv-file.js';
import { excerpt } from './faults.js';
import type { FileSurvey } from './file-survey.js';

export interface SettledTypes {
  /** Undefined if the warehouse may be left to guess. */
  readonly columns: readonly GuessedColumn[] | undefined;
  readonly notes: readonly string[];
}

interface Context {
  readonly isJson: boolean;
  /** Added to. */
  readonly notes: string[];
}

const NOUNS: Readonly<Record<OwnType['kind'], string>> = {
  integer: 'whole numbers',
  bigint: 'whole numbers',
  float: 'floating-point numbers',
  decimal: 'exact decimals',
  boolean: 'true or false',
  date: 'dates',
  timestamp: 'timestamps in UTC',
  instant: 'timestamps in UTC',
  text: 'text',
};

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
    if (!facts) return table.hivePartitioned ? [] : [column];
    return [settled(column, facts, column.name, { notes, isJson: !isCsv })];
  });
  if (!isCsv && columns.some(({ name }) => all.has(name))) columns.push(...lateKeys(columns, all));
  const isSafe = !columns.some(isRetyped) && !files.some(({ hasHash }) => hasHash);
  return { columns: isSafe ? undefined : columns, notes };
}

function isRetyped({ instead, value }: GuessedColumn): boolean {
  return instead !== undefined || (value.kind === 'other' && (value.nesting?.parts.some(isRetyped) ?? false));
}

/** `path` is the column's name, and those of the fields that lead to this one. */
function settled(column: GuessedColumn, facts: ColumnFacts, path: string, context: Context): GuessedColumn {
  const { value } = column;
  const { notes, isJson } = context;
  if (value.kind === 'other' && value.nesting) {
    const parts = settledParts(value.nesting, facts, path, context);
    if (parts) return { ...column, value: { ...value, nesting: { ...value.nesting, parts } } };
    notes.push(`The column ${path} is read as text, since its values are not all of one shape.`);
    return { ...column, instead: { kind: 'text' } };
  }
  const instead = facts.insteadOf(value, isJson);
  const cause = instead && facts.against(value);
  if (facts.zeroPadded !== undefined)
    notes.push(
      `The column ${path} stays text, as ${facts.zeroPadded} has a leading zero. A 'data_type' overrides that.`,
    );
  else if (cause && instead.kind === 'instant')
    notes.push(
      `The column ${path} holds times with and without a zone. Those without, such as ${cause}, are read as UTC.`,
    );
  else if (cause && instead.kind !== value.kind)
    notes.push(
      `The column ${path} is read as ${NOUNS[instead.kind]}, since it holds ${excerpt(cause)}. A 'data_type' overrides that.`,
    );
  return { ...column, instead };
}

/** Undefined if some values do not have this shape. */
function settledParts(
  { kind, parts }: Nesting,
  facts: ColumnFacts,
  path: string,
  context: Context,
): GuessedColumn[] | undefined {
  const { kinds, items, members = new Map<string, ColumnFacts>() } = facts;
  if ([...kinds.keys()].some((each) => each !== 'other') || (kind === 'list' ? facts.members : items)) return undefined;
  if (kind === 'struct') {
    if (members.has(FURTHER_KEYS)) return undefined;
    const known = parts.map((part) =>
      settled(part, members.get(part.name) ?? new ColumnFacts(), `${path}.${part.name}`, context),
    );
    return [...known, ...lateKeys(parts, members)];
  }
  const all = new ColumnFacts();
  for (const each of items ? [items] : members.values()) all.merge(each);
  return parts.map((part) => settled(part, all, `${path}[]`, context));
}

/** Those that first appear below the rows that the warehouse looked at. */
function lateKeys(known: readonly GuessedColumn[], all: ReadonlyMap<string, ColumnFacts>): GuessedColumn[] {
  const names = new Set(known.map(({ name }) => name.toLowerCase()));
  return [...all].flatMap(([name, facts]): GuessedColumn[] => {
    if (names.has(name.toLowerCase())) return [];
    names.add(name.toLowerCase());
    return [{ name, type: '', value: { kind: 'other' }, instead: facts.ownType() }];
  });
}
