import type { Dialect } from './dialect.js';
import type { Column, RelationName, Session } from './warehouse.js';

/** Of a relation that is known to exist. The catalog, which could also say that it does not, takes longer the larger it is. */
export function columnsIn(
  { session, dialect }: { readonly session: Session; readonly dialect: Dialect },
  name: RelationName,
): Promise<Column[]> {
  return session.describe(`select * from ${dialect.relation(name)}`);
}

export function namesake(column: Column, among: readonly Column[], dialect: Dialect): Column | undefined {
  return among.find(({ name }) => dialect.identity(name) === dialect.identity(column.name));
}
