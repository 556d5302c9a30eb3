import { formatDiagnostic } from '../../diagnostics/format.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { truthy } from '../../jinja/index.js';
import type { RelationSpec } from '../../plan/relation-spec.js';
import type { RelationType } from '../../warehouses/warehouse.js';
import type { Build } from './build.js';

/** Gives a relation its comments and grants. */
export async function dress(build: Build, spec: RelationSpec, type: RelationType): Promise<void> {
  await document(build, spec, type);
  await grant(build, type);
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
