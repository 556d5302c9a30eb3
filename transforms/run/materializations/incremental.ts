import { TerraceError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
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
  if (work.strategy !== 'append') requireKeyColumns(dialect, work.uniqueKey, columns);
  let rows: number | undefined;
  for (const statement of statements(dialect, work, { target, source, columns, uniqueKey: work.uniqueKey })) {
    rows = await session.execute(statement);
  }
  await session.query(dialect.drop('table', source));
  return rows;
}

/** A key that is an expression is left to the warehouse. */
function requireKeyColumns(dialect: Dialect, uniqueKey: readonly string[], columns: readonly string[]): void {
  const known = new Set(columns.map((name) => dialect.identity(name)));
  const missing = uniqueKey.find((key) => /^\w+$/.test(key) && !known.has(dialect.identity(key)));
  if (missing === undefined) return;
  throw new TerraceError('project', `'unique_key' names '${missing}', which is not a column of the model.`, {
    remedy: didYouMean(missing, columns) ?? `Its columns are ${columns.join(', ')}.`,
  });
}

function statements(dialect: Dialect, { strategy }: IncrementalWork, increment: Increment): string[] {
  if (strategy === 'append' || increment.uniqueKey.length === 0) return [dialect.insert(increment)];
  if (strategy === 'merge') return [dialect.merge(increment)];
  return [dialect.deleteMatching(increment), dialect.insert(increment)];
}
