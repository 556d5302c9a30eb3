import type { Seed } from '../../project/seeds/seed.js';
import type { Build } from './build.js';
import { replace } from './replace.js';

export function buildSeed(build: Build, { columns, rows }: Seed): Promise<number> {
  return replace(build, 'table', async (name) => {
    await build.session.query(build.dialect.createEmpty(name, columns));
    return build.session.load(name, columns, rows);
  });
}
