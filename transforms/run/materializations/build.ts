import { randomUUID } from 'node:crypto';
import type { Dialect } from '../../warehouses/dialect.js';
import type { RelationName, RelationType, Session } from '../../warehouses/warehouse.js';

/** One relation being built. It runs inside a transaction, so a failure leaves what was there. */
export interface Build {
  readonly session: Session;
  readonly dialect: Dialect;
  readonly target: RelationName;
  /** What stands under the target's name now. */
  readonly existing: RelationType | undefined;
}

/** A name that no other run can be using. */
export function scratchName(): string {
  return `terrace_tmp_${randomUUID().replaceAll('-', '')}`;
}
