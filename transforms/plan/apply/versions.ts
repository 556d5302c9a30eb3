import { displayName, isExternal, nodeById, type Node, type SourceNode } from '../../project/manifest.js';
import type { TestEntry } from './entries.js';
import { lakeInput } from './lake-inputs.js';
import { inputsOf, type Scene } from './scene.js';
import { sourceVersion } from './source-versions.js';

const UNKNOWN = '';

/** The version that each node's data will have once this apply has reached it. */
export class Versions {
  private readonly known = new Map<string, string>();
  private readonly sources = new Map<string, string>();
  private readonly running = new Set<string>();

  constructor(private readonly scene: Scene) {}

  /** For a node that has been assessed, before any of its children is. */
  settle(id: string, runs: boolean): void {
    if (runs) this.running.add(id);
  }

  isRunning(id: string): boolean {
    return this.running.has(id);
  }

  async inputsOf(node: Node): Promise<TestEntry['inputs']> {
    const inputs: Record<string, string> = {};
    for (const parent of inputsOf(this.scene, node)) inputs[parent.id] = await this.of(parent);
    // Such a table shows new files only once it has been refreshed.
    if (node.kind === 'source' && node.native) inputs[node.id] = await this.dataOf(node);
    else if (node.kind === 'source' && node.external) {
      const files = await lakeInput(this.scene, node, await this.dataOf(node));
      if (files !== undefined) inputs[node.id] = files;
    }
    return inputs;
  }

  changesSince(before: TestEntry, now: TestEntry): string[] {
    return Object.entries(now.inputs).flatMap(([id, version]) => {
      const parent = nodeById(this.scene.graph.manifest, id);
      const name = `${parent.kind === 'source' ? 'the source ' : ''}${displayName(parent)}`;
      if (version === UNKNOWN) return [`${name} cannot say whether its data changed`];
      if (before.inputs[id] === version) return [];
      if (id === now.node) return ['its files changed'];
      return [this.running.has(id) ? `${name} changes` : `the data of ${name} changed`];
    });
  }

  private async of(node: Node): Promise<string> {
    const version = this.known.get(node.id) ?? (await this.find(node));
    this.known.set(node.id, version);
    return version;
  }

  private async dataOf(node: SourceNode): Promise<string> {
    const version = this.sources.get(node.id) ?? (await sourceVersion(this.scene, node)) ?? UNKNOWN;
    this.sources.set(node.id, version);
    return version;
  }

  private async find(node: Node): Promise<string> {
    const { scene } = this;
    const { name } = scene.compiler.relationOf(node);
    // To read a table takes no right to list its schema.
    if (node.kind === 'source' && !isExternal(node)) return this.dataOf(node);
    const { entry, type, isAltered } = await scene.standing(name);
    const runs = this.running.has(node.id);
    const own = runs ? scene.project.invocation.id : entry?.version;
    if (node.kind === 'source') {
      const version = await this.dataOf(node);
      return version === UNKNOWN ? UNKNOWN : type !== 'table' ? `${version} ${own ?? ''}` : version;
    }
    if (runs) return own ?? UNKNOWN;
    if (!entry || isAltered || entry.overtaken) return UNKNOWN;
    return type === 'table' || (await this.isCurrent(entry)) ? entry.version : UNKNOWN;
  }

  /** A view's rows change with its parents', whether or not it is selected. */
  private async isCurrent({ inputs, volatile }: TestEntry & { readonly volatile: boolean }): Promise<boolean> {
    for (const [id, version] of Object.entries(inputs)) {
      const parent = this.scene.graph.manifest.nodes.get(id);
      if (!parent || version === UNKNOWN || (await this.of(parent)) !== version) return false;
    }
    return !volatile;
  }
}
