import { randomUUID } from 'node:crypto';
import { TerraceError } from '../../diagnostics/error.js';
import type { RelationSpec } from '../../plan/relation-spec.js';
import type { Dialect } from '../../warehouses/dialect.js';
import type { RelationName, RelationType, Session } from '../../warehouses/warehouse.js';
import type { NodeRun } from '../node-run.js';

/** One relation being built. It runs inside a transaction, so a failure leaves what was there. */
export interface Build {
  readonly step: NodeRun;
  readonly session: Session;
  readonly dialect: Dialect;
  readonly target: RelationName;
  /** What stands under the target's name now. */
  readonly existing: RelationType | undefined;
  readonly spec?: RelationSpec | undefined;
}

export async function prepare(
  step: NodeRun,
  spec?: RelationSpec,
  target = step.run.compiler.relationOf(step.node).name,
): Promise<Build> {
  const { access, dialect } = step;
  const session = await access.session();
  await access.catalog.ensureSchema(session, target);
  return { step, session, dialect, target, spec, existing: await access.catalog.typeOf(session, target) };
}

/** A name that no other run can be using. */
export function scratchName(): string {
  return `terrace_tmp_${randomUUID().replaceAll('-', '')}`;
}

/** Sets a query's rows aside in a temporary table, for as long as `use` takes. A failure's rollback removes it. */
export async function staged<T>(
  { session, dialect }: Build,
  select: string,
  use: (table: RelationName, rows: number | undefined) => Promise<T>,
): Promise<T> {
  const table = dialect.temporary(scratchName());
  const result = await use(table, await session.execute(dialect.createTemporaryAs(table, select)));
  await session.query(dialect.drop('table', table));
  return result;
}

/** Puts a new view or table under the target's name. `create` makes it under the name that it is given. */
export async function replace<T>(
  build: Build,
  type: RelationType,
  create: (name: RelationName) => Promise<T>,
): Promise<T> {
  const { session, dialect, target, existing } = build;
  if (existing === 'table' && build.spec?.contracted) await releaseForeignKeys(build, target);
  if (existing === undefined || existing === type) return create(target);
  // A view cannot replace a table, nor the reverse, and the old one must last until the new one is made.
  const scratch = { ...target, identifier: scratchName() };
  const result = await create(scratch);
  await session.query(dialect.drop(existing, target));
  await session.query(dialect.rename(type, scratch, target.identifier));
  return result;
}

/** A table that refers to this one keeps its rows and loses its constraints, until its own turn comes in this run. */
async function releaseForeignKeys(build: Build, referred: RelationName): Promise<void> {
  const { session, dialect, step } = build;
  for (const referrer of await session.listReferrers(referred)) {
    if (!step.run.willReplace(referrer)) {
      throw new TerraceError(
        'database',
        `${referred.identifier} cannot be replaced while a foreign key of ${referrer.identifier} refers to it.`,
        {
          remedy: `Select ${referrer.identifier} as well, with --full-refresh if it is incremental.`,
        },
      );
    }
    await releaseForeignKeys(build, referrer);
    await staged(build, `select * from ${dialect.relation(referrer)}`, async (copy) => {
      await session.query(dialect.drop('table', referrer));
      await session.query(dialect.createAs('table', referrer, `select * from ${dialect.relation(copy)}`));
    });
  }
}
