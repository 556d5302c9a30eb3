import type { ParsedProject } from '../compile/parse.js';
import { TerraceError } from '../diagnostics/error.js';
import type { Graph } from '../graph/graph.js';
import { selectNodes, type Selection } from '../graph/selection.js';
import { isEphemeral, locationOf, nodeById, type Node } from '../project/manifest.js';
import { orderSteps } from './ordering.js';
import { workFor, type Work } from './work.js';

export type RunCommand = 'apply' | 'build' | 'run' | 'test' | 'seed';

export interface Step {
  /** The node's id. */
  readonly id: string;
  readonly work: Work;
  /** The steps that must succeed first. */
  readonly after: readonly string[];
}

/** Everything that a command will do, as plain data. */
export interface Plan {
  /** The ids of operations, in the order in which they run. */
  readonly onStart: readonly string[];
  readonly steps: readonly Step[];
  readonly onEnd: readonly string[];
}

const KINDS: Record<RunCommand, readonly Node['kind'][]> = {
  apply: ['source', 'seed', 'model', 'test'],
  build: ['source', 'seed', 'model', 'test'],
  run: ['model'],
  test: ['test'],
  seed: ['seed'],
};

/** Throws for any selected node that could not be built, so that a command fails before it has changed anything. */
export function makePlan({ project, graph }: ParsedProject, command: RunCommand, selection: Selection): Plan {
  const selected = selectNodes(project, graph, selection).filter((node) => KINDS[command].includes(node.kind));
  const work = new Map<string, Work>();
  for (const node of new Set([...sourcesRead(selected, graph), ...selected])) {
    try {
      const found = workFor(node, project);
      if (found) work.set(node.id, found);
    } catch (error) {
      if (error instanceof TerraceError) error.location ??= locationOf(node);
      throw error;
    }
  }

  const after = orderSteps(graph, new Set(work.keys()));
  const operations = (when: string): string[] =>
    [...graph.manifest.nodes.values()]
      .filter((node) => node.kind === 'operation' && node.when === when)
      // The root project has the last word.
      .sort((a, b) => Number(a.packageName === project.root.name) - Number(b.packageName === project.root.name))
      .map((node) => node.id);
  return {
    onStart: operations('on-run-start'),
    steps: [...work].map(([id, each]) => ({ id, work: each, after: [...(after.get(id) ?? [])] })),
    onEnd: operations('on-run-end'),
  };
}

/** An external table is made whenever something that reads it runs, whether or not it was selected. */
function sourcesRead(nodes: readonly Node[], graph: Graph): Node[] {
  const read = new Set(nodes);
  for (const node of read) {
    for (const parent of node.dependsOn.map((id) => nodeById(graph.manifest, id))) {
      if (parent.kind === 'source' || isEphemeral(parent)) read.add(parent);
    }
  }
  return [...read].filter((node) => node.kind === 'source');
}
