import { formatDiagnostic } from '../../diagnostics/format.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str, truthy } from '../../jinja/index.js';
import type { RelationSpec } from '../../plan/relation-spec.js';
import { hooksOf } from '../../project/settings/hooks.js';
import { inTransaction, type RelationType } from '../../warehouses/warehouse.js';
import type { Outcome } from '../events.js';
import type { NodeRun } from '../node-run.js';
import { prepare, replace, type Build } from './build.js';

/**
 * Runs `write` in a transaction, with all that surrounds it: hooks, header, comments and grants.
 * Of a model's batches, only the first `opens` with the pre-hooks, and only the last `closes` with the rest.
 */
export async function materialize(
  step: NodeRun,
  spec: RelationSpec,
  type: RelationType | undefined,
  write: (build: Build) => Promise<number | undefined>,
  { opens, closes } = { opens: true, closes: true },
): Promise<Outcome> {
  const hooks = (key: 'pre-hook' | 'post-hook', inside: boolean): Promise<void> =>
    step.runHooks(
      hooksOf(step.node.config, key).filter(
        (hook) => hook.transaction === inside && (key === 'pre-hook' ? opens : closes),
      ),
    );
  const build = await prepare(step, spec);
  await hooks('pre-hook', false);
  const rows = await inTransaction(build.session, async () => {
    await hooks('pre-hook', true);
    await step.runHeader();
    const written = await write(build);
    await hooks('post-hook', true);
    if (type && closes) {
      await document(build, spec, type);
      await grant(build, type);
    }
    return written;
  });
  if (type) await step.access.catalog.record(build.session, build.target, type);
  if (spec.pointer && closes) await pointAt(build);
  await hooks('post-hook', false);
  return { status: 'success', rows };
}

async function document(
  { step, session, dialect, target }: Build,
  spec: RelationSpec,
  type: RelationType,
): Promise<void> {
  const { node, context, project } = step;
  if (
    (await step.overridden('persist_docs', () => [step.relation(target, type), context.model, true, true])) !==
    undefined
  )
    return;
  if (spec.documentsRelation && node.description !== '')
    await session.query(dialect.comment(type, target, undefined, node.description));
  if (!spec.documentsColumns || node.columns.length === 0) return;
  const present = (await session.listColumns(target)).map(({ name }) => name);
  for (const { name, description, yaml } of node.columns) {
    const column = present.find((candidate) => dialect.identity(candidate) === dialect.identity(name));
    if (column !== undefined) await session.query(dialect.comment(type, target, column, description));
    else {
      const message = `${node.name} has no column ${name} to take its description.`;
      project.invocation.log('warn', formatDiagnostic({ message, location: yaml, remedy: didYouMean(name, present) }));
    }
  }
}

async function grant({ step, target, existing }: Build, type: RelationType): Promise<void> {
  const grants = step.node.config.mapping('grants');
  if (
    (await step.overridden('apply_grants', () => [step.relation(target, type), grants, existing !== undefined])) !==
    undefined
  )
    return;
  const {
    invocation,
    target: { warehouse },
  } = step.project;
  if ([...grants.values()].some(truthy))
    invocation.log('info', `A ${warehouse.type} target has no grants, so those of ${step.node.name} are left out.`);
}

/** A view under a versioned model's plain name. */
async function pointAt({ step, dialect, target }: Build): Promise<void> {
  const alias = step.node.config.mapping('latest_version_pointer').get('alias') ?? null;
  const identifier = str(
    await step.callNamed('generate_latest_version_pointer_alias', [alias, step.context.model]),
  ).trim();
  if (dialect.identity(identifier) === dialect.identity(target.identifier)) return;
  const pointer = await prepare(step, undefined, { ...target, identifier });
  const { session } = pointer;
  const select = `select * from ${dialect.relation(target)}`;
  if (pointer.existing === 'table') {
    // It may be the model's history from before it had versions.
    const message = `A table stands where the view ${identifier} would point at the latest version of ${step.node.name}.`;
    step.project.invocation.log('warn', formatDiagnostic({ message, remedy: 'Drop the table to get the view.' }));
    return;
  }
  await replace(pointer, 'view', (name) => session.query(dialect.createAs('view', name, select)));
  await step.access.catalog.record(session, pointer.target, 'view');
}
