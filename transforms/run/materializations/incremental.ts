import { columnValue } from '../../compile/values/column.js';
import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import type { Location } from '../../diagnostics/location.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import type { Value } from '../../jinja/index.js';
import type { IncrementalWork } from '../../plan/incremental-work.js';
import type { MergeRule } from '../../plan/merge-rules.js';
import { dictOf } from '../../project/values/conversion.js';
import type { Dialect, Increment, MergeClause, TimeRange } from '../../warehouses/dialect.js';
import type { Column, RelationName } from '../../warehouses/warehouse.js';
import { staged, type Build } from './build.js';
import { enforceContract } from './contract.js';
import { reconcileColumns } from './schema-change.js';
import { replaceWithQuery } from './table.js';

/** Returns how many rows were added or updated. */
export async function buildIncremental(
  build: Build,
  work: IncrementalWork,
  select: string,
  batch?: TimeRange,
): Promise<number | undefined> {
  const { session, dialect, target, existing, spec } = build;
  if (work.batching) await checkEventTime(build, work.batching.eventTime, select);
  if (existing !== 'table' || work.fullRefresh) return replaceWithQuery(build, 'table', select);
  if (spec?.contracted) await enforceContract(build, select);

  // The query may read the target, so its rows are set aside before the target changes.
  return staged(build, select, async (source) => {
    const columns = await reconcileColumns(build, source, work);
    const own = await ownSql(build, work, source, columns);
    if (own !== undefined) return session.execute(own);
    const increment = { ...work, target, source: dialect.relation(source), columns: columns.map(({ name }) => name) };
    if (work.strategy === 'merge' || work.strategy === 'delete+insert') await checkKey(build, increment);
    let rows: number | undefined;
    for (const statement of statements(build, work, increment, batch)) rows = await session.execute(statement);
    return rows;
  });
}

function statements(build: Build, work: IncrementalWork, increment: Increment, batch: TimeRange | undefined): string[] {
  const { dialect } = build;
  const { strategy, batching, predicates } = work;
  if (batch && batching) {
    // One condition for both, so that a batch can neither delete nor repeat a neighbour's rows.
    const bounds = dialect.within(batching.eventTime, batch);
    return [
      dialect.deleteMatching({ ...increment, predicates: [bounds, ...predicates] }),
      dialect.insert({ ...increment, source: dialect.filtered(increment.source, [bounds]) }),
    ];
  }
  if (strategy === 'merge')
    return [
      dialect.merge(
        increment,
        work.mergeRules.map((rule) => clauseOf(rule, increment.columns, build)),
      ),
    ];
  if (strategy === 'insert_overwrite')
    return [dialect.deletePartitions(increment, work.partitionBy, work.partitions), dialect.insert(increment)];
  if (strategy === 'append' || increment.uniqueKey.length === 0) return [dialect.insert(increment)];
  return [dialect.deleteMatching(increment), dialect.insert(increment)];
}

function clauseOf(
  { include, exclude = [], set = [], ...rule }: MergeRule,
  columns: readonly string[],
  { dialect, step }: Build,
): MergeClause {
  const unknown = (names: readonly string[] = []): string | undefined =>
    names.find((name) => !columns.some((column) => isAmong([name], column, dialect)));
  const [updated, spared] = [unknown(include), unknown(exclude)];
  const { config } = step.node;
  if (updated !== undefined)
    throw notAColumn('A merge is to update', updated, columns, config.locate('merge_update_columns'));
  if (spared !== undefined)
    step.project.invocation.log(
      'warn',
      formatDiagnostic(notAColumn('A merge is to spare', spared, columns, config.locate('merge_exclude_columns'))),
    );
  const left = [...exclude, ...set.map(([column]) => column)];
  const copied = columns.filter(
    (column) => (!include || isAmong(include, column, dialect)) && !isAmong(left, column, dialect),
  );
  return { ...rule, set: [...set, ...dialect.copying(copied)] };
}

/** A key that is an expression is left to the warehouse. */
async function checkKey(
  { session, dialect, step }: Build,
  { uniqueKey, columns, source, nullsMatch }: Increment,
): Promise<void> {
  const known = new Set(columns.map((name) => dialect.identity(name)));
  const missing = uniqueKey.find((key) => /^\w+$/.test(key) && !known.has(dialect.identity(key)));
  if (missing !== undefined) throw notAColumn("'unique_key' names", missing, columns);
  if (nullsMatch || uniqueKey.length === 0) return;
  const hasNull = uniqueKey.map((key) => `(${key}) is null`).join(' or ');
  if ((await session.query(dialect.limit(`select 1 from ${source} where ${hasNull}`, 1))).rows.length === 0) return;
  const diagnostic = {
    message: `Some new rows of ${step.node.name} have a null in their key. They match no row, so each run adds them again.`,
    location: step.node.config.locate('unique_key'),
    remedy: "Coalesce the key, or set the project's flag 'enable_truthy_nulls_equals_macro'.",
  };
  step.project.invocation.log('warn', formatDiagnostic(diagnostic), 'NullInUniqueKey');
}

async function checkEventTime({ session, dialect, step }: Build, name: string, select: string): Promise<void> {
  const columns = (await session.describe(select)).map((column) => column.name);
  if (/^\w+$/.test(name) && !columns.some((column) => isAmong([name], column, dialect)))
    throw notAColumn("'event_time' names", name, columns, step.node.config.locate('event_time'));
}

/** A name may be written in quotes. */
function isAmong(names: readonly string[], column: string, dialect: Dialect): boolean {
  return names.some((name) =>
    [column, dialect.quote(column)].some((form) => dialect.identity(form) === dialect.identity(name)),
  );
}

function notAColumn(subject: string, name: string, columns: readonly string[], location?: Location): TerraceError {
  return new TerraceError('project', `${subject} '${name}', which is not a column of the model.`, {
    location,
    remedy: didYouMean(name, columns) ?? `Its columns are ${columns.join(', ')}.`,
  });
}

/** From a strategy of the project's own, or its version of one of the macros that dbt's strategies call. */
async function ownSql(
  { step, dialect, target }: Build,
  work: IncrementalWork,
  source: RelationName,
  columns: readonly Column[],
): Promise<string | undefined> {
  const given = (): Record<string, Value> => ({
    target_relation: step.relation(target, 'table'),
    temp_relation: step.relation(source, 'table'),
    unique_key: step.node.config.get('unique_key'),
    dest_columns: columns.map((column) => columnValue(column, dialect)),
    incremental_predicates: work.predicates.length > 0 ? [...work.predicates] : null,
  });
  const strategy = work.strategy.replace('+', '_');
  const inner = { merge: 'get_merge_sql', delete_insert: 'get_delete_insert_merge_sql' }[strategy];
  const outer = (name: string): Promise<string | undefined> => step.overridden(name, () => [dictOf(given())]);
  return (
    (await outer(work.macro)) ??
    (await outer(`get_incremental_${strategy}_sql`)) ??
    (inner && step.overridden(inner, () => Object.values(given())))
  );
}
