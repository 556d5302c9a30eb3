import { formatDiagnostic } from '../../diagnostics/format.js';
import type { IncrementalWork } from '../../plan/incremental-work.js';
import type { MergeRule } from '../../plan/merge-rules.js';
import type { Increment, MergeClause, TimeRange } from '../../warehouses/dialect.js';
import { staged, type Build } from './build.js';
import { enforceContract } from './contract.js';
import { checkEventTime, checkKey, isAmong, notAColumn } from './named-columns.js';
import { ownSql } from './own-strategy.js';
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
