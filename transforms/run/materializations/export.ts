import type { FileExport } from '../../warehouses/dialect.js';
import { replace, staged, type Build } from './build.js';
import { enforceContract } from './contract.js';

/** dbt-duckdb's `external`: the rows go to files, and the model is a view over them. */
export async function buildExport(
  build: Build,
  config: Omit<FileExport, 'isEmpty'>,
  select: string,
): Promise<number | undefined> {
  const { session, dialect, target, spec } = build;
  if (spec?.contracted) await enforceContract(build, select);
  return staged(build, select, async (table, rows) => {
    const statements = dialect.files?.exportTo(target, table, await session.listColumns(table), {
      ...config,
      isEmpty: rows === 0,
    });
    for (const statement of statements?.write ?? []) await session.query(statement);
    await replace(build, 'view', (name) => session.query(dialect.createAs('view', name, statements?.read ?? '')));
    return rows;
  });
}
