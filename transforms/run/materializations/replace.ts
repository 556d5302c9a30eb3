import type { RelationName, RelationType } from '../../warehouses/warehouse.js';
import { scratchName, type Build } from './build.js';

/** Puts a new view or table under the target's name. `create` makes it under the name that it is given. */
export async function replace<T>(
  build: Build,
  type: RelationType,
  create: (name: RelationName) => Promise<T>,
): Promise<T> {
  const { session, dialect, target, existing } = build;
  if (existing === undefined || existing === type) return create(target);
  // A view cannot replace a table, nor the reverse, and the old one must last until the new one is made.
  const scratch = { ...target, identifier: scratchName() };
  const result = await create(scratch);
  await session.query(dialect.drop(existing, target));
  await session.query(dialect.rename(type, scratch, target.identifier));
  return result;
}

export function replaceWithQuery(build: Build, type: RelationType, select: string): Promise<number | undefined> {
  return replace(build, type, (name) => build.session.execute(build.dialect.createAs(type, name, select)));
}
