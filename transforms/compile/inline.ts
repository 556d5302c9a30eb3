import type { Node } from '../project/manifest.js';
import { draft } from '../project/parse/draft.js';
import type { Project } from '../project/project.js';
import { SQL_TEMPLATES } from '../project/templates/environment.js';

/** A query from the command line, as a model that no manifest holds. */
export function inlineNode(project: Project, text: string): Node {
  const source = { path: '--inline', text };
  const placement = { project, owner: project.root, file: project.root.files.describe('inline_query.sql') };
  return draft(placement, { kind: 'model', names: ['inline_query'] }, (shared) => ({
    ...shared,
    id: `sql_operation.${project.root.name}.inline_query`,
    code: { kind: 'sql', source, template: SQL_TEMPLATES.template(source) },
  })).node;
}
