import type { IncrementalWork } from '../../plan/work.js';
import type { Dialect, Increment } from '../../warehouses/dialect.js';
import { scratchName, type Build } from './build.js';
import { replaceWithQuery } from './replace.js';
import { reconcileColumns } from './schema-change.js';

/** Returns how many rows were added or updated. */
export async function buildIncremental(
  build: Build,
  work: IncrementalWork,
  select: string,
): Promise<number | undefined> {
  const { session, dialect, target, existing } = build;
  if (existing !== 'table' || work.fullRefresh) return replaceWithQuery(build, 'table', select);

  // The query may read the target, so its rows are set aside before the target changes.
  const source = dialect.temporary(scratchName());
  await session.query(dialect.createTemporaryAs(source, select));
  const columns = await reconcileColumns(build, source, work.onSchemaChange);
  let rows: number | undefined;
  for (const statement of statements(dialect, work, { target, source, columns, uniqueKey: work.uniqueKey })) {
    rows = await session.execute(statement);
  }
  await session.query(dialect.drop('table', source));
  return rows;
}

function statements(dialect: Dialect, { strategy }: IncrementalWork, increment: Increment): string[] {
  if (strategy === 'append' || increment.uniqueKey.length === 0) return [dialect.insert(increment)];
  if (strategy === 'merge') return [dialect.merge(increment)];
  return [dialect.deleteMatching(increment), dialect.insert(increment)];
}
