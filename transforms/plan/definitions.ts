import { createHash } from 'node:crypto';
import { TemplateInspector } from '../compile/inspector.js';
import type { ParsedProject } from '../compile/parse.js';
import { Dict, repr, str } from '../jinja/index.js';
import { readBytes } from '../project/files/text-file.js';
import { BUILT_IN, type Macro } from '../project/macros.js';
import { displayName, materializationOf, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { hooksOf } from '../project/settings/hooks.js';
import { SQL_TEMPLATES } from '../project/templates/environment.js';
import { hasTemplate } from '../project/templates/yaml-templates.js';

export interface Definition {
  readonly kind: Node['kind'];
  /** With its package in front, when that is not the root project. */
  readonly name: string;
  readonly materialized: string;
  readonly schema: string;
  readonly identifier: string;
  /** SHA-256 of all that the project's files, vars and environment say about the node. It holds no path or time. */
  readonly fingerprint: string;
}

export interface Definitions {
  readonly nodes: readonly Definition[];
  /** Changes when any node, var or the target does. */
  readonly fingerprint: string;
}

const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex');
const sorted = <T>(entries: Iterable<readonly [string, T]>): (readonly [string, T])[] =>
  [...entries].sort(([a], [b]) => (a < b ? -1 : 1));

/** What a project defines, known without asking the warehouse. */
export function describeDefinitions({ project, graph }: ParsedProject): Definitions {
  const inspector = new TemplateInspector(project);
  const macros = macrosByMention(project);
  const nodes = sorted(graph.manifest.nodes).map(([, node]): Definition => ({
    kind: node.kind,
    name: (node.packageName === project.root.name ? '' : `${node.packageName}.`) + displayName(node),
    materialized: materializationOf(node),
    schema: node.relation.schema,
    identifier: node.relation.identifier,
    fingerprint: sha256(JSON.stringify([declared(node), rendered(node, inspector), reachable(node, project, macros)])),
  }));
  const target = [...project.target.context.entries()].filter(([key]) => key !== 'threads');
  const vars = sorted(project.vars).map(([name, values]) => [name, repr(new Dict(sorted(values)))]);
  return { nodes, fingerprint: sha256(JSON.stringify([nodes, repr(new Dict(target)), vars])) };
}

function declared(node: Node): unknown[] {
  const { relation, config, description, columns, dependsOn } = node;
  const content =
    node.kind === 'seed'
      ? sha256(readBytes(node.file.absolutePath, node.file.shownPath))
      : node.kind === 'source'
        ? node.external
        : null;
  const described = columns.map((column) => ({ ...column, meta: repr(column.meta) }));
  return [node.id, relation, repr(new Dict(sorted(config.entries()))), description, described, dependsOn, content];
}

function rendered(node: Node, inspector: TemplateInspector): string {
  return inspector.inspect(node, { reference: () => undefined });
}

function templatesOf(node: Node): string[] {
  const hooks = [...hooksOf(node.config, 'pre-hook'), ...hooksOf(node.config, 'post-hook')].map((hook) => hook.sql);
  if (node.kind === 'operation') return [node.hook.sql];
  if (node.kind === 'seed' || node.kind === 'source') return hooks;
  if (node.code.kind === 'sql') return [node.code.source.text, ...hooks];
  return [
    `{{ test_${node.code.name} }}`,
    ...[...node.code.arguments.values()].filter((value) => typeof value === 'string'),
  ];
}

/**
 * Parsing skips the branches under `execute` and `is_incremental()`, so rendering does not show all that a node uses.
 * This adds every macro, var and environment variable that its code names, directly or through one another.
 */
function reachable(node: Node, project: Project, macros: ReadonlyMap<string, readonly Macro[]>): unknown[] {
  const templates = templatesOf(node);
  const found = new Map<string, string | undefined>();
  const visit = (code: string, mentions: Iterable<string>): void => {
    for (const macro of [...mentions].flatMap((name) => macros.get(name) ?? [])) {
      const key = `macro ${macro.packageName}.${macro.name}`;
      if (found.has(key)) continue;
      // The bundled macros are followed, since they dispatch to the project's, but a new release changes no model.
      found.set(key, macro.packageName === BUILT_IN ? undefined : macro.code);
      visit(macro.code, macro.compile().mentions);
    }
    for (const [, reader, name = ''] of code.matchAll(/\b(var|env_var)\s*\(\s*(?:\w+\s*=\s*)?['"]([^'"]+)/g)) {
      const key = `${reader ?? ''} ${name}`;
      if (found.has(key)) continue;
      const value = reader === 'var' ? project.vars.get(node.packageName)?.get(name) : project.invocation.env[name];
      found.set(key, value === undefined ? undefined : repr(value));
      if (reader === 'var' && value !== undefined) visitTemplate(str(value));
    }
  };
  const visitTemplate = (text: string): void => {
    visit(text, mentionsIn(text));
  };
  templates.forEach(visitTemplate);
  return [templates, sorted(found).filter(([, value]) => value !== undefined)];
}

function mentionsIn(text: string): Iterable<string> {
  try {
    return hasTemplate(text) ? SQL_TEMPLATES.template({ path: '', text }).mentions : [];
  } catch {
    // A var that is never rendered need not be a valid template.
    return [];
  }
}

/** Each macro under its own name and, if it has a dispatch prefix, under the name that is dispatched. */
function macrosByMention({ macros }: Project): Map<string, Macro[]> {
  const index = new Map<string, Macro[]>();
  for (const macro of [...macros.values()].flatMap((inPackage) => [...inPackage.values()])) {
    for (const name of new Set([macro.name, macro.name.replace(/^\w+?__/, '')]))
      index.set(name, [...(index.get(name) ?? []), macro]);
  }
  return index;
}
