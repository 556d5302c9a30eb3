import type { RelationSpec } from '../../plan/relation-spec.js';
import type { RelationName, RelationType } from '../../warehouses/warehouse.js';
import type { Staged } from '../apply/stage.js';
import type { NodeRun } from '../node-run.js';
import { releaseForeignKeys } from './foreign-keys.js';
import { scratchName, type Workplace } from './scratch.js';

/** One relation being built. It runs inside a transaction, so a failure leaves what was there. */
export interface Build extends Workplace {
  readonly step: NodeRun;
  readonly target: RelationName;
  /** What stands under the target's name now. */
  readonly existing: RelationType | undefined;
  readonly spec?: RelationSpec | undefined;
  /** Set in an apply. Statements still name the target, and the session sends them to the stage. */
  readonly staged?: Staged;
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

/** In an apply, the same build out of consumers' sight. */
export function inStage(build: Build): Build {
  const { step, target } = build;
  const stage = step.run.aside?.stage;
  return stage ? { ...build, staged: stage.claim(step.node.id, target), lasting: () => stage.scratch(target) } : build;
}

/** Puts a new view or table under the target's name. `create` makes it under the name that it is given. */
export async function replace<T>(
  build: Build,
  type: RelationType,
  create: (name: RelationName) => Promise<T>,
): Promise<T> {
  const { session, dialect, target, existing } = build;
  if (build.staged) return create(target);
  if (existing === 'table' && build.spec?.contracted)
    await releaseForeignKeys(build, target, build.step.run.willReplace);
  if (existing === undefined || existing === type) return create(target);
  // A view cannot replace a table, nor the reverse, and the old one must last until the new one is made.
  const scratch = { ...target, identifier: scratchName() };
  const result = await create(scratch);
  await session.query(dialect.drop(existing, target));
  await session.query(dialect.rename(type, scratch, target.identifier));
  return result;
}
