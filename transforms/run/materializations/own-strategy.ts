import { columnValue } from '../../compile/values/column.js';
import type { Value } from '../../jinja/index.js';
import type { IncrementalWork } from '../../plan/incremental-work.js';
import { dictOf } from '../../project/values/conversion.js';
import type { Column, RelationName } from '../../warehouses/warehouse.js';
import type { Build } from './build.js';

/** From a strategy of the project's own, or its version of one of the macros that dbt's strategies call. */
export async function ownSql(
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
  const { outer, inner } = macrosOf(work);
  for (const name of outer) {
    const sql = await step.overridden(name, () => [dictOf(given())]);
    if (sql !== undefined) return sql;
  }
  return inner && step.overridden(inner, () => Object.values(given()));
}

export function hasOwnSql({ step }: Build, work: IncrementalWork): boolean {
  const { outer, inner } = macrosOf(work);
  return [...outer, inner].some((name) => name !== undefined && step.context.macros.override(name));
}

function macrosOf(work: IncrementalWork): { outer: string[]; inner: string | undefined } {
  const strategy = work.strategy.replace('+', '_');
  const inner = { merge: 'get_merge_sql', delete_insert: 'get_delete_insert_merge_sql' }[strategy];
  return { outer: [work.macro, `get_incremental_${strategy}_sql`], inner };
}
