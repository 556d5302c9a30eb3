import type { Seed } from '../../project/seeds/seed.js';
import { QueryError } from '../../warehouses/warehouse.js';
import type { Build } from './build.js';
import { replace } from './replace.js';

export function buildSeed(build: Build, { columns, rows }: Seed): Promise<number> {
  return replace(build, 'table', async (name) => {
    await build.session.query(build.dialect.createEmpty(name, columns));
    return build.session.load(name, columns, rows).catch((error: unknown) => {
      if (error instanceof QueryError) error.remedy ??= "Mend the value, or change the seed's 'column_types'.";
      throw error;
    });
  });
}
