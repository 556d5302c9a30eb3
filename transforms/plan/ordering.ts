import type { Graph } from '../graph/graph.js';
import { nodeById } from '../project/manifest.js';

/**
 * For each planned node, the planned nodes that it waits for: its nearest ancestors and, as in `dbt build`,
 * every test whose subjects are all among its ancestors. A model also waits for its unit tests.
 * With `gated` false, as in `dbt test`, nothing waits for a test.
 */
export function orderSteps(graph: Graph, planned: ReadonlySet<string>, gated: boolean): Map<string, Set<string>> {
  const kindOf = (id: string): string => nodeById(graph.manifest, id).kind;
  const isTest = (id: string): boolean => kindOf(id) === 'test';

  const gates = new Map<string, string[]>();
  for (const test of gated ? [...planned].filter(isTest) : []) {
    for (const id of firstCommonDescendants(graph, graph.parentsOf(test))) {
      if (['model', 'seed', 'snapshot', 'function'].includes(kindOf(id)))
        gates.set(id, [...(gates.get(id) ?? []), test]);
    }
  }

  // A node that is not planned hands what it would have waited for on to its children.
  const waits = new Map<string, Set<string>>();
  for (const id of graph.order) {
    const inherited = graph
      .parentsOf(id)
      .flatMap((parent) => (planned.has(parent) ? [parent] : [...(waits.get(parent) ?? [])]));
    waits.set(id, new Set([...inherited, ...(gates.get(id) ?? [])]));
  }
  const units = [...planned]
    .filter((id) => gated && kindOf(id) === 'unit_test')
    .map((id) => [id, graph.parentsOf(id)[0] ?? ''] as const);
  for (const [id, model] of units) waits.set(id, new Set(waits.get(model)));
  for (const [id, model] of units) waits.get(model)?.add(id);
  return waits;
}

function firstCommonDescendants(graph: Graph, ids: readonly string[]): readonly string[] {
  const [first, ...others] = ids;
  if (first === undefined) return [];
  if (others.length === 0) return graph.childrenOf(first);
  const rest = others.map((id) => graph.descendantsOf([id]));
  const common = new Set([...graph.descendantsOf([first])].filter((id) => rest.every((set) => set.has(id))));
  return [...common].filter((id) => !graph.parentsOf(id).some((parent) => common.has(parent)));
}
