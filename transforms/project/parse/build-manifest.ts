import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import { displayName, isEphemeral, locationOf, type Manifest, type Node, type Reference } from '../manifest.js';
import type { Project } from '../project.js';
import { Config, type Setting } from '../settings/config.js';
import { allHooksOf } from '../settings/hooks.js';
import { loadDocBlocks } from './doc-blocks.js';
import type { Draft } from './draft.js';
import type { Inspector, Observer } from './inspector.js';
import { isEnabled, NodeIndex } from './node-index.js';
import { draftPackage } from './package-drafts.js';
import { warnOfUnusedConfig } from './unused-config.js';

interface Parsed {
  readonly node: Node;
  readonly references: readonly Reference[];
}

export function buildManifest(project: Project, inspector: Inspector): Manifest {
  const docs = loadDocBlocks(project);
  const parsed = project.packages
    .flatMap((owner) => draftPackage(project, owner, docs))
    .map((d) => parse(d, inspector));

  const root = project.root.name;
  const ownFirst = project.root.settings.get('flags').get('require_ref_searches_node_package_before_root').flag();
  const searchOrder = (own: string): string[] => (ownFirst ? [own, root] : [root, own]);
  const declared = parsed.map(({ node }) => node);
  const index = new NodeIndex(declared, searchOrder);
  warnOfUnusedConfig(project, declared);

  const nodes = parsed.filter(({ node }) => isEnabled(node)).flatMap((each) => link(each, index, project, inspector));
  refuseTwins(nodes, project);
  const byId = new Map(nodes.map((node) => [node.id, node]));
  return {
    nodes: byId,
    resolve(reference, fromPackage): Node {
      const found = index.resolve(reference, fromPackage);
      return byId.get(found.id) ?? found;
    },
  };
}

function parse({ node: drafted, weaker, stronger }: Draft, inspector: Inspector): Parsed {
  const references: Reference[] = [];
  const called: Setting[] = [];
  const observer: Observer = { reference: (found) => references.push(found), setting: (found) => called.push(found) };
  inspector.inspect(drafted, observer);

  const config = called.length > 0 ? new Config([...weaker, ...called, ...stronger]) : drafted.config;
  const configured = { ...drafted, config, tags: [...new Set([...drafted.tags, ...config.texts('tags')])] };
  if (!isEnabled(configured) || configured.kind === 'source') return { node: configured, references };

  const node = { ...configured, relation: inspector.relationFor(configured) };
  inspectHooks(node, inspector, { reference: (found) => references.push(found) });
  return { node, references };
}

function inspectHooks(node: Node, inspector: Inspector, observer: Observer): void {
  for (const hook of allHooksOf(node.config)) {
    inspector.inspectHook(node, hook, observer);
  }
}

/** The node with its dependencies. As in dbt, a test of something that is missing or disabled is left out. */
function link({ node, references }: Parsed, index: NodeIndex, project: Project, inspector: Inspector): Node[] {
  const parents = references.map((reference) => index.find(reference, node.packageName));
  if (parents.every((parent) => parent !== undefined)) {
    return [{ ...node, dependsOn: [...new Set(parents.map((parent) => parent.id))] }];
  }
  if (node.kind === 'test' && references.some((reference) => index.isDisabled(reference))) return [];
  try {
    // Rendering again, with a check that throws, puts the error at the very call.
    const observer: Observer = { reference: (reference) => index.resolve(reference, node.packageName) };
    inspector.inspect(node, observer);
    inspectHooks(node, inspector, observer);
    for (const reference of references) observer.reference(reference);
  } catch (error) {
    if (!(error instanceof TerraceError)) throw error;
    error.location ??= locationOf(node);
    if (node.kind !== 'test') throw error;
    project.invocation.log('warn', `The test ${node.name} will not run. ${formatDiagnostic(error)}`);
  }
  return [];
}

function refuseTwins(nodes: readonly Node[], project: Project): void {
  const { dialect } = project.target.warehouse;
  const seen = new Map<string, Node>();
  const claim = (key: string, node: Node, problem: string, remedy: string): void => {
    const twin = seen.get(key);
    if (twin) {
      const files = [...new Set([twin.file.shownPath, node.file.shownPath])].join(' and ');
      throw new TerraceError('project', `${problem}, in ${files}.`, { location: locationOf(node), remedy });
    }
    seen.set(key, node);
  };
  for (const node of nodes) {
    const isRelation = node.kind === 'model' || node.kind === 'seed';
    const key = isRelation ? `ref ${node.packageName}.${node.name}` : node.id;
    const remedy = node.kind === 'test' ? "Remove one, or give it a 'name' of its own." : 'Rename or remove one.';
    claim(key, node, `'${displayName(node)}' is declared twice`, remedy);
    if (isRelation && !isEphemeral(node)) {
      const relation = dialect.relation(node.relation);
      claim(
        dialect.identity(relation),
        node,
        `${relation} would be built twice`,
        "Give one another 'alias' or 'schema'.",
      );
    }
  }
}
