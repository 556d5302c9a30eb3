import type { Effect } from '../../compile/sql-effects.js';
import { relationNamed } from '../../compile/sql-relations.js';
import { displayName, isRefable, isStored, materializationOf, nodeById, type Node } from '../../project/manifest.js';
import { relationKey } from '../../warehouses/names.js';
import { surveyHooks } from './hook-timing.js';
import type { Scene } from './scene.js';

/** Which nodes' hooks change the rows of other nodes. Those others then run each time too, as they do in a build. */
export class HookWrites {
  private readonly built: ReadonlyMap<string, Node>;
  private readonly writers = new Map<string, Set<string>>();

  private constructor(private readonly scene: Scene) {
    const nodes = [...scene.graph.manifest.nodes.values()].filter((node) => isRefable(node) && isStored(node));
    this.built = new Map(nodes.map((node) => [relationKey(scene.warehouse, node.relation), node]));
  }

  static async among(scene: Scene, ids: Iterable<string>): Promise<HookWrites> {
    const writes = new HookWrites(scene);
    for (const node of [...ids].map((id) => nodeById(scene.graph.manifest, id)).filter(isRefable)) {
      for (const adding of materializationOf(node) === 'incremental' ? [false, true] : [false]) {
        const effects = (await surveyHooks(scene, node, adding)).flatMap((hook) => hook.effects ?? []);
        for (const { id } of effects
          .flatMap((effect) => writes.nodeAt(effect) ?? [])
          .filter((target) => target !== node))
          writes.writers.set(id, new Set(writes.writers.get(id)).add(displayName(node)));
      }
    }
    return writes;
  }

  /** The node whose rows a statement changes. */
  nodeAt({ kind, target }: Effect): Node | undefined {
    const changesRows = kind === 'write' || kind === 'create' || kind === 'drop';
    return target && changesRows ? relationNamed(this.scene.warehouse, target, this.built)?.found : undefined;
  }

  /** By name. */
  writersOf(id: string): string[] {
    return [...(this.writers.get(id) ?? [])];
  }
}
