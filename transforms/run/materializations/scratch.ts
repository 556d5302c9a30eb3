import { randomUUID } from 'node:crypto';
import type { Dialect } from '../../warehouses/dialect.js';
import type { RelationName, Session } from '../../warehouses/warehouse.js';

export interface Workplace {
  readonly session: Session;
  readonly dialect: Dialect;
  /** Set in an apply, where rows that are set aside must last until they are published. It gives a new name. */
  readonly lasting?: (() => RelationName) | undefined;
}

/** A name that no other run can be using. */
export function scratchName(kind: 'tmp' | 'index' = 'tmp'): string {
  return `terrace_${kind}_${randomUUID().replaceAll('-', '')}`;
}

/** Sets a query's rows aside in a table, for at least as long as `use` takes. A failure's rollback removes it. */
export async function setAside<T>(
  { session, dialect, lasting }: Workplace,
  select: string,
  use: (table: RelationName, rows: number | undefined) => Promise<T>,
): Promise<T> {
  const table = lasting?.() ?? dialect.temporary(scratchName());
  const statement = lasting ? dialect.createAs('table', table, select) : dialect.createTemporaryAs(table, select);
  const result = await use(table, await session.execute(statement));
  if (!lasting) await session.query(dialect.drop('table', table));
  return result;
}
