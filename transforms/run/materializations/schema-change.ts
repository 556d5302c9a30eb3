import { TerraceError } from '../../diagnostics/error.js';
import type { IncrementalWork } from '../../plan/incremental-work.js';
import { columnsIn, namesake } from '../../warehouses/columns.js';
import type { Column, RelationName } from '../../warehouses/warehouse.js';
import type { Build } from './build.js';

/** Applies `on_schema_change` to an incremental model's table, and returns the columns to write. */
export async function reconcileColumns(
  build: Build,
  source: RelationName,
  { onSchemaChange: policy, strategy }: IncrementalWork,
): Promise<Column[]> {
  const { session, dialect, target } = build;
  const present = await columnsIn(build, target);
  const incoming = await columnsIn(build, source);
  const added = incoming.filter((column) => !namesake(column, present, dialect));
  const removed = present.filter((column) => !namesake(column, incoming, dialect));
  const retyped = incoming.filter((column) => (namesake(column, present, dialect) ?? column).type !== column.type);

  if (
    // A merge matches columns by name, so it can leave one out.
    policy === 'ignore'
      ? removed.length > 0 && strategy !== 'merge' && strategy !== 'custom'
      : policy === 'fail' && added.length + removed.length + retyped.length > 0
  ) {
    const changes = Object.entries({ added, removed, retyped })
      .filter(([, columns]) => columns.length > 0)
      .map(([change, columns]) => `${change} ${columns.map(({ name }) => name).join(', ')}`);
    throw new TerraceError('project', `The model's columns no longer match its table: ${changes.join('; ')}.`, {
      remedy:
        "Set 'on_schema_change' to append_new_columns or sync_all_columns, or rebuild the table with --full-refresh.",
    });
  }
  if (policy === 'ignore')
    return strategy === 'merge' ? present.filter((column) => namesake(column, incoming, dialect)) : present;

  for (const column of added) await session.query(dialect.addColumn(target, column));
  if (policy === 'sync_all_columns') {
    for (const column of removed) await session.query(dialect.dropColumn(target, column));
    for (const column of retyped) await session.query(dialect.retypeColumn(target, column));
  }
  return incoming;
}
