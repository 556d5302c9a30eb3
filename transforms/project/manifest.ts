import type { Location, SourceText } from '../diagnostics/location.js';
import type { Template, Value } from '../jinja/index.js';
import type { ExternalTable } from '../warehouses/external-table.js';
import type { RelationName } from '../warehouses/warehouse.js';
import type { ProjectFile } from './files/package-files.js';
import type { Config } from './settings/config.js';
import type { Hook } from './settings/hooks.js';

export interface ColumnProperties {
  readonly name: string;
  readonly description: string;
  readonly dataType: string | undefined;
  readonly meta: Value;
  readonly tags: readonly string[];
}

interface NodeBase {
  /** dbt's unique id: `model.shop.orders`. */
  readonly id: string;
  readonly name: string;
  readonly packageName: string;
  /** The package, the folders and the name. */
  readonly fqn: readonly string[];
  readonly file: ProjectFile;
  /** The property file that describes a model, seed or singular test, from the package's folder. */
  readonly propertiesPath?: string;
  readonly config: Config;
  readonly tags: readonly string[];
  readonly description: string;
  readonly columns: readonly ColumnProperties[];
  readonly relation: RelationName;
  readonly dependsOn: readonly string[];
}

export interface SqlCode {
  readonly kind: 'sql';
  readonly source: SourceText;
  readonly template: Template;
}

/** A call to a test macro, written in a property file. */
export interface GenericTest {
  readonly kind: 'generic';
  readonly name: string;
  readonly namespace: string | undefined;
  /** Not yet rendered. `model` is among them. */
  readonly arguments: ReadonlyMap<string, Value>;
  readonly at: Location;
}

export interface ModelNode extends NodeBase {
  readonly kind: 'model';
  readonly code: SqlCode;
}

export interface SeedNode extends NodeBase {
  readonly kind: 'seed';
}

export interface TestNode extends NodeBase {
  readonly kind: 'test';
  readonly code: SqlCode | GenericTest;
}

export interface SourceNode extends NodeBase {
  readonly kind: 'source';
  readonly sourceName: string;
  readonly at: Location;
  readonly external: ExternalTable | undefined;
}

/** One entry of `on-run-start` or `on-run-end`. */
export interface OperationNode extends NodeBase {
  readonly kind: 'operation';
  readonly when: 'on-run-start' | 'on-run-end';
  readonly hook: Hook;
}

export type Node = ModelNode | SeedNode | TestNode | SourceNode | OperationNode;

export type Reference =
  | { readonly kind: 'ref'; readonly name: string; readonly packageName: string | undefined }
  | { readonly kind: 'source'; readonly sourceName: string; readonly name: string };

/** Every enabled node of a project. */
export interface Manifest {
  readonly nodes: ReadonlyMap<string, Node>;
  /** The node that a `ref` or `source` call in a package means. Throws when there is none. */
  resolve(reference: Reference, fromPackage: string): Node;
}

export function nodeById(manifest: Manifest, id: string): Node {
  const node = manifest.nodes.get(id);
  if (!node) throw new Error(`The manifest has no node ${id}.`);
  return node;
}

export function materializationOf(node: Node): string {
  return node.config.text('materialized') ?? node.kind;
}

export function isEphemeral(node: Node): node is ModelNode {
  return node.kind === 'model' && materializationOf(node) === 'ephemeral';
}

/** The name by which users know a node. */
export function displayName(node: Node): string {
  return node.kind === 'source' ? `${node.sourceName}.${node.name}` : node.name;
}

export function locationOf(node: Node): Location | undefined {
  if (node.kind === 'seed') return undefined;
  if (node.kind === 'source') return node.at;
  if (node.kind === 'operation') return node.hook.at;
  return node.code.kind === 'generic' ? node.code.at : { source: node.code.source, offset: 0 };
}
