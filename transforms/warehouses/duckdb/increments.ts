import type { Assignments, Increment, MergeClause, Partitioning } from '../dialect.js';
import { relation } from './naming.js';
import { literal, quote } from './quoting.js';

/** Predicates and merge conditions are written against dbt's aliases. */
const [INCOMING, MERGED, DELETED] = ['DBT_INTERNAL_SOURCE', 'DBT_INTERNAL_DEST', 'DBT_INCREMENTAL_TARGET'];

const allOf = (conditions: readonly string[]): string => conditions.map((condition) => `(${condition})`).join(' and ');

function keysMatch({ uniqueKey, nullsMatch }: Increment, present: string): string[] {
  return uniqueKey.map((key) => `${INCOMING}.${key} ${nullsMatch ? 'is not distinct from' : '='} ${present}.${key}`);
}

export function insert({ target, source, columns }: Pick<Increment, 'target' | 'source' | 'columns'>): string {
  const list = columns.map(quote).join(', ');
  return `insert into ${relation(target)} (${list}) select ${list} from ${source}`;
}

export function deleteMatching(increment: Increment): string {
  const { target, source, uniqueKey, predicates, nullsMatch } = increment;
  const [key = ''] = uniqueKey.map((expression) => `(${expression})`);
  const alias =
    predicates.some((text) => text.toUpperCase().includes(DELETED)) || uniqueKey.length > 1 ? DELETED : undefined;
  // A single key is left unqualified, so that it may be an expression such as `a || b`.
  const orNull = nullsMatch ? ` or ${key} is null and exists (from ${source} where ${key} is null)` : '';
  const isReplaced =
    uniqueKey.length === 1
      ? `${key} in (select ${key} from ${source})${orNull}`
      : `exists (from ${source} as ${INCOMING} where ${allOf(keysMatch(increment, DELETED))})`;
  return `delete from ${relation(target)}${alias ? ` as ${alias}` : ''} where ${allOf([isReplaced, ...predicates])}`;
}

function partitionOf({ field, granularity, range }: Partitioning): string {
  if (range) return `floor((${field} - ${range.start}) / ${range.interval})`;
  return granularity === undefined ? field : `date_trunc(${literal(granularity)}, ${field})`;
}

export function deletePartitions(
  { target, source }: Increment,
  by: readonly Partitioning[],
  listed: readonly string[],
): string {
  const parts = by.map(partitionOf);
  // Two structs are equal even where both hold a null, and rows with no value have a partition too.
  const key = `row(${parts.join(', ')})`;
  const condition =
    listed.length > 0
      ? `${parts.join(', ')} in (${listed.join(', ')})`
      : `cast(${key} as text) in (select cast(${key} as text) from (from ${relation(target)} where false union all by name from ${source}))`;
  return `delete from ${relation(target)} where ${by.length === 0 ? 'true' : condition}`;
}

export function copying(columns: readonly string[]): Assignments {
  return columns.map((column) => [quote(column), `${INCOMING}.${quote(column)}`]);
}

function actionOf({ action, set = [], message }: MergeClause): string {
  if (action === 'insert')
    return `insert (${set.map(([column]) => column).join(', ')}) values (${set.map(([, value]) => value).join(', ')})`;
  if (action === 'error') return `error ${message === undefined ? '' : literal(message)}`;
  if (action !== 'update') return action;
  return set.length === 0 ? 'do nothing' : `update set ${set.map((pair) => pair.join(' = ')).join(', ')}`;
}

export function merge(increment: Increment, clauses: readonly MergeClause[]): string {
  const { target, source, uniqueKey, predicates } = increment;
  return [
    `merge into ${relation(target)} as ${MERGED} using ${source} as ${INCOMING}`,
    `on ${allOf([...(uniqueKey.length === 0 ? ['false'] : keysMatch(increment, MERGED)), ...predicates])}`,
    ...clauses.map(
      (clause) => `when ${clause.when}${clause.condition ? ` and (${clause.condition})` : ''} then ${actionOf(clause)}`,
    ),
  ].join('\n');
}
