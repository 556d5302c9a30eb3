import type { ParsedProject } from '../compile/parse.js';
import type { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { Graph } from '../graph/graph.js';
import { selectNodes, type Selection } from '../graph/selection.js';
import { isEphemeral, nodeById, type Node } from '../project/manifest.js';
import type { TimeRange } from '../warehouses/dialect.js';
import { requestedRange, type BatchRequest } from './batches.js';
import { orderSteps } from './ordering.js';
import { workFor, type Work } from './work.js';

export type RunCommand = 'apply' | 'build' | 'run' | 'test' | 'seed' | 'snapshot' | 'freshness';

export interface Step {
  /** The node's id. */
  readonly id: string;
  readonly work: Work;
  /** The steps that must succeed first. */
  readonly after: readonly string[];
}

/** Everything that a command will do, as plain data. */
export interface Plan {
  /** The ids of the selected nodes, those that need no step included. */
  readonly selected: readonly string[];
  /** The ids of operations, in the order in which they run. */
  readonly onStart: readonly string[];
  readonly steps: readonly Step[];
  readonly onEnd: readonly string[];
}

/** For a retry, in place of a selection: each node's id, and how its batches went if it has any. */
export type Unfinished = ReadonlyMap<string, Outcomes | undefined>;
type Outcomes = Readonly<Record<'successful' | 'failed', readonly TimeRange[]>>;

const BUILT: readonly Node['kind'][] = ['source', 'seed', 'model', 'snapshot', 'function', 'test', 'unit_test'];
const KINDS: Record<RunCommand, readonly Node['kind'][]> = {
  apply: BUILT,
  build: [...BUILT, 'exposure', 'saved_query'],
  run: ['model'],
  test: ['test', 'unit_test'],
  seed: ['seed'],
  snapshot: ['snapshot'],
  freshness: ['source'],
};

/** For `apply`, it throws for any selected node that could not be built, before anything has changed. */
export function makePlan(
  { project, graph }: ParsedProject,
  command: RunCommand,
  request: Selection & BatchRequest,
  unfinished?: Unfinished,
): Plan {
  requestedRange(request);
  const chosen = unfinished
    ? graph.order.filter((id) => unfinished.has(id)).map((id) => nodeById(graph.manifest, id))
    : selectNodes(project, graph, request);
  const selected = chosen.filter((node) => KINDS[command].includes(node.kind));
  const work = new Map<string, Work>();
  const unmade: TerraceError[] = [];
  for (const node of new Set([...sourcesRead(selected, graph), ...selected])) {
    const found = command === 'freshness' ? freshnessWork(node) : workFor(node, project, request);
    // A deploy does all of its work or does not start.
    if (found?.action === 'refused' && command === 'apply') throw found.error;
    if (found?.action === 'refused' && node.kind === 'source') unmade.push(found.error);
    else if (found) work.set(node.id, narrowed(found, unfinished?.get(node.id)));
  }
  if (unmade[0]) {
    const summary = `${unmade.length} external table(s) cannot be made here, so what is there already is read. The first:`;
    project.invocation.log('info', `${summary}\n${formatDiagnostic(unmade[0])}`);
  }

  const after = orderSteps(graph, new Set(work.keys()), command !== 'test');
  const hasHooks = command !== 'freshness' || project.flag('source_freshness_run_project_hooks') !== false;
  const operations = (when: string): string[] =>
    [...graph.manifest.nodes.values()]
      .filter((node) => hasHooks && node.kind === 'operation' && node.when === when)
      // The root project has the last word.
      .sort((a, b) => Number(a.packageName === project.root.name) - Number(b.packageName === project.root.name))
      .map((node) => node.id);
  return {
    selected: selected.filter(({ kind }) => kind !== 'source' || command === 'freshness').map(({ id }) => id),
    onStart: operations('on-run-start'),
    steps: [...work].map(([id, each]) => ({ id, work: each, after: [...(after.get(id) ?? [])] })),
    onEnd: operations('on-run-end'),
  };
}

function narrowed(work: Work, tried: Outcomes | undefined): Work {
  if (!tried?.failed.length || work.action !== 'incremental' || !work.batching) return work;
  // Once a batch of a full refresh is built, the table is new already.
  const fullRefresh = work.fullRefresh && tried.successful.length === 0;
  return { ...work, fullRefresh, batching: { ...work.batching, only: tried.failed } };
}

function freshnessWork(node: Node): Work | undefined {
  return node.kind === 'source' && (node.freshness.warnAfter ?? node.freshness.errorAfter)
    ? { action: 'freshness' }
    : undefined;
}

/** An external table is made whenever something that reads it runs, whether or not it was selected. */
function sourcesRead(nodes: readonly Node[], graph: Graph): Node[] {
  const read = new Set(nodes);
  for (const node of read) {
    for (const parent of node.dependsOn.map((id) => nodeById(graph.manifest, id))) {
      if (parent.kind === 'source' || isEphemeral(parent) || node.kind === 'unit_test') read.add(parent);
    }
  }
  return [...read].filter((node) => node.kind === 'source');
}
