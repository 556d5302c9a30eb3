import { TemplateInspector } from '../compile/inspector.js';
import type { ParsedProject } from '../compile/parse.js';
import { sha256 } from '../graph/records/checksums.js';
import { Dict, repr } from '../jinja/index.js';
import { digestOf } from '../project/files/text-file.js';
import { displayName, materializationOf, type Node } from '../project/manifest.js';
import { promiseOf } from './apply/promises.js';
import { reachableIn } from './reachable.js';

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
  /** The columns that contracted and public models list. */
  readonly promised: readonly { readonly model: string; readonly column: string; readonly type: string | undefined }[];
  /** Changes when any node, var or the target does. */
  readonly fingerprint: string;
}

const sorted = <T>(entries: Iterable<readonly [string, T]>): (readonly [string, T])[] =>
  [...entries].sort(([a], [b]) => (a < b ? -1 : 1));

const DEPLOYED: readonly Node['kind'][] = ['model', 'seed', 'snapshot', 'source', 'test', 'unit_test', 'operation'];

/** What a project defines, known without asking the warehouse. */
export function describeDefinitions({ project, graph }: ParsedProject): Definitions {
  const inspector = new TemplateInspector(project);
  const reachable = reachableIn(project);
  const nameOf = (node: Node): string =>
    (node.packageName === project.root.name ? '' : `${node.packageName}.`) + displayName(node);
  const promised = [...graph.manifest.nodes.values()]
    .filter(promiseOf)
    .flatMap((node) =>
      node.columns.map(({ name, dataType }) => ({ model: nameOf(node), column: name, type: dataType })),
    );
  const nodes = sorted(graph.manifest.nodes)
    .filter(([, { kind }]) => DEPLOYED.includes(kind))
    .map(([, node]): Definition => ({
      kind: node.kind,
      name: nameOf(node),
      materialized: materializationOf(node),
      schema: node.relation.schema,
      identifier: node.relation.identifier,
      fingerprint: sha256(JSON.stringify([declared(node), rendered(node, inspector), reachable(node)])),
    }));
  const { context, warehouse } = project.target;
  const target = [...context.entries()].filter(([key]) => key !== 'threads');
  const behaviour = project.invocation.mask(JSON.stringify(warehouse.behaviour));
  const vars = sorted(project.vars).map(([name, values]) => [name, repr(new Dict(sorted(values)))]);
  return { nodes, promised, fingerprint: sha256(JSON.stringify([nodes, repr(new Dict(target)), behaviour, vars])) };
}

function declared(node: Node): unknown[] {
  const { relation, config, description, columns, dependsOn } = node;
  const described = columns.map(({ name, description, dataType, meta, tags }) => ({
    name,
    description,
    dataType,
    meta: repr(meta),
    tags,
  }));
  const constraints = [
    ...(node.kind === 'model' ? (node.constraints ?? []) : []),
    ...columns.flatMap((column) => column.constraints),
  ];
  const enforced =
    config.mapping('contract').get('enforced') === true ? constraints.map(({ at }) => repr(at.value)) : [];
  return [
    node.id,
    relation,
    repr(new Dict(sorted(config.entries()))),
    description,
    described,
    dependsOn,
    contentOf(node),
    ...enforced,
  ];
}

export function contentOf(node: Node): unknown {
  if (node.kind === 'seed') return digestOf(node.file.absolutePath, node.file.shownPath);
  if (node.kind !== 'unit_test') return node.kind === 'source' ? (node.native?.definition ?? node.external) : null;
  const fixtures = [node.expect, ...node.given.map(({ fixture }) => fixture)];
  return [repr(node.at.value), fixtures.map(({ rows }) => (typeof rows === 'string' ? rows : repr([...rows])))];
}

function rendered(node: Node, inspector: TemplateInspector): string {
  return inspector.inspect(node, { reference: () => undefined });
}
