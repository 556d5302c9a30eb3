import { namesIn } from '../../compile/sql-names.js';
import { withoutEnding } from '../../compile/sql-text.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import { reachesEveryRow, type IncrementalWork } from '../../plan/incremental-work.js';
import type { MergeRule } from '../../plan/merge-rules.js';
import { columnsIn, namesake } from '../../warehouses/columns.js';
import type { Increment, MergeClause, TimeRange } from '../../warehouses/dialect.js';
import type { RelationName } from '../../warehouses/warehouse.js';
import type { Build } from './build.js';
import { enforceContract } from './contract.js';
import { extend } from './extend.js';
import { checkEventTime, checkKey, isAmong, notAColumn } from './named-columns.js';
import { hasOwnSql, ownSql } from './own-strategy.js';
import { withProvidedValues } from './provided-values.js';
import { setAsideSealed } from './row-security.js';
import { reconcileColumns } from './schema-change.js';
import { replaceWithQuery } from './table.js';

/** Returns how many rows were added or updated. */
export async function buildIncremental(
  build: Build,
  planned: IncrementalWork,
  select: string,
  batch?: TimeRange,
): Promise<number | undefined> {
  const { dialect, target, existing, spec } = build;
  const work = { ...planned, predicates: planned.predicates.map((sql) => withoutEnding(sql, dialect.syntax)) };
  if (work.batching) await checkEventTime(build, work.batching.eventTime, select);
  if (existing !== 'table' || work.fullRefresh) return replaceWithQuery(build, 'table', select);
  const query = await withProvidedValues(build, select);
  if (spec?.contracted) await enforceContract(build, query);

  // The query may read the target, so its rows are set aside before the target changes.
  return setAsideSealed(build, query, async (source) => {
    const rows = { ...work, target, source: dialect.relation(source), columns: [], layout: spec?.layout };
    return extend(build, {
      reach: build.staged && (await reachOf(build, work, rows, source, batch)),
      isOwn: hasOwnSql(build, work),
      onlyAdds: !batch && work.strategy !== 'insert_overwrite' && matchesNoKey(work),
      async prepare(table) {
        const columns = await reconcileColumns({ ...build, target: table }, source, work);
        const own = await ownSql(build, work, source, columns);
        if (own !== undefined) return () => [own];
        const increment = { ...rows, columns: columns.map(({ name }) => name) };
        if (work.strategy === 'merge' || work.strategy === 'delete+insert') await checkKey(build, increment);
        const clauses = work.mergeRules.map((rule) => clauseOf(rule, increment.columns, build));
        const partitions = await partitionsOf(build, work, increment);
        if (!partitions) return () => [];
        return (into) => statements(build, { ...work, partitions }, { ...increment, target: into }, clauses, batch);
      },
    });
  });
}

function matchesNoKey({ strategy, uniqueKey }: IncrementalWork): boolean {
  return strategy === 'append' || uniqueKey.length === 0;
}

/** Where only fixed values let a statement skip partitions, they are looked up first. Undefined if there are no new rows. */
async function partitionsOf(
  { session, dialect }: Build,
  { strategy, partitionBy, partitions }: IncrementalWork,
  increment: Increment,
): Promise<readonly string[] | undefined> {
  if (strategy !== 'insert_overwrite' || partitions.length > 0 || !dialect.listPartitions) return partitions;
  const { rows } = await session.query(dialect.listPartitions(increment, partitionBy));
  return rows.length > 0 ? rows.map(([value]) => String(value)) : undefined;
}

async function reachOf(
  build: Build,
  work: IncrementalWork,
  increment: Increment,
  source: RelationName,
  batch: TimeRange | undefined,
): Promise<string | undefined> {
  const { dialect, target } = build;
  const { overlay } = dialect.staging;
  if (!overlay || reachesEveryRow(work, target, dialect.syntax) || hasOwnSql(build, work)) return undefined;
  const { strategy, batching, uniqueKey, partitionBy, partitions, onSchemaChange } = work;
  const [present, incoming] = [await columnsIn(build, target), await columnsIn(build, source)];
  const leftOut = present.filter((column) => !namesake(column, incoming)).map(({ name }) => name);
  // A default, which may be the time or the next of a sequence, must be worked out once.
  const defaults = leftOut.length > 0 ? await build.session.tracking.listDefaults(target) : [];
  if (defaults.some(({ column }) => leftOut.includes(column))) return undefined;
  // The condition is put to the table as it is, so it cannot name a column that is about to be added or retyped.
  const changing = incoming.filter((column) => {
    const type = namesake(column, present)?.type;
    return type === undefined || (type !== column.type && onSchemaChange === 'sync_all_columns');
  });
  const deciding = [...uniqueKey, ...partitionBy.map(({ field }) => field), batching?.eventTime ?? ''];
  const named = deciding.flatMap((sql) => namesIn(sql, dialect.syntax).flatMap(({ parts }) => parts));
  const isAbsent = (key: string): boolean =>
    /^\w+$/.test(key) && !present.some(({ name }) => isAmong([key], name, dialect));
  if (uniqueKey.some(isAbsent) || changing.some(({ name }) => isAmong(named, name, dialect))) return undefined;

  if (batch && batching) return dialect.within(batching.eventTime, batch);
  if (strategy === 'insert_overwrite') return overlay.sharingPartition(increment, partitionBy, partitions);
  return matchesNoKey(work) ? 'false' : overlay.sharingKey(increment);
}

function statements(
  build: Build,
  work: IncrementalWork,
  increment: Increment,
  clauses: readonly MergeClause[],
  batch: TimeRange | undefined,
): string[] {
  const { dialect } = build;
  const { strategy, batching, predicates } = work;
  if (batch && batching) {
    // One condition for both, so that a batch can neither delete nor repeat a neighbour's rows.
    const bounds = dialect.within(batching.eventTime, batch);
    const bounded = {
      ...increment,
      source: dialect.filtered(increment.source, [bounds]),
      predicates: [bounds, ...predicates],
    };
    return dialect.replaceRows
      ? [dialect.replaceRows(bounded)]
      : [dialect.deleteMatching({ ...bounded, source: increment.source }), dialect.insert(bounded)];
  }
  if (strategy === 'merge') return [dialect.merge(increment, clauses)];
  if (strategy === 'insert_overwrite') return dialect.overwrite(increment, work.partitionBy, work.partitions);
  if (matchesNoKey(work)) return [dialect.insert(increment)];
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
