import type { Macro } from '../project/macros.js';
import type { Node, OperationNode } from '../project/manifest.js';
import { codeOfText } from '../project/parse/code.js';
import { draft } from '../project/parse/draft.js';
import type { Project } from '../project/project.js';

/** A query from the command line, as a model that no manifest holds. */
export function inlineNode(project: Project, text: string): Node {
  const source = { path: '--inline', text };
  const placement = { project, owner: project.root, file: project.root.files.describe('inline_query.sql') };
  return draft(placement, { kind: 'model', names: ['inline_query'] }, (shared) => ({
    ...shared,
    id: `sql_operation.${project.root.name}.inline_query`,
    code: codeOfText(source),
  })).node;
}

/** What `run-operation` runs as: a macro, which sees its own package's names, or SQL from the command line. */
export function operationNode(project: Project, what: Macro | string): OperationNode {
  const isSql = typeof what === 'string';
  const owner = project.packages.find(({ name }) => !isSql && name === what.packageName) ?? project.root;
  const placement = { project, owner, file: isSql ? owner.files.describe('inline_query.sql') : what.file };
  const hook = isSql
    ? { sql: what, at: { source: { path: '--sql', text: what }, offset: 0 } }
    : { sql: '', at: what.location };
  return draft(placement, { kind: 'operation', names: [isSql ? 'inline_query' : what.name] }, (shared) => ({
    ...shared,
    id: isSql ? `sql_operation.${owner.name}.inline_query` : what.id,
    when: 'on-run-start',
    hook: { ...hook, transaction: false },
  })).node as OperationNode;
}
