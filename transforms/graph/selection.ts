import { didYouMean } from '../diagnostics/suggest.js';
import { nodeById, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { Graph } from './graph.js';
import { matcherFor } from './selector-methods.js';
import { parseSelectors, type Criterion } from './selector-syntax.js';

export interface Selection {
  /**
   * dbt selectors, such as `+orders` or `tag:nightly,config.materialized:table`.
   * @default - everything
   */
  readonly select?: readonly string[] | undefined;
  /** @default - nothing */
  readonly exclude?: readonly string[] | undefined;
}

/** The selected nodes, each after all that it depends on. */
export function selectNodes(project: Project, graph: Graph, selection: Selection): Node[] {
  const nodes = graph.order.map((id) => nodeById(graph.manifest, id)).filter((node) => node.kind !== 'operation');

  const matching = (criterion: Criterion): Set<string> => {
    const matched = nodes.filter(matcherFor(criterion, project.root.name)).map((node) => node.id);
    if (matched.length === 0) {
      const hint =
        criterion.method === 'fqn' &&
        didYouMean(
          criterion.value,
          nodes.map((node) => node.name),
        );
      project.invocation.log('warn', `The selector '${criterion.text}' matches nothing.${hint ? ` ${hint}` : ''}`);
    }
    return withTests(graph, withRelatives(graph, matched, criterion));
  };
  const resolve = (union: Criterion[][]): Set<string> =>
    new Set(
      union.flatMap((intersection) => {
        const [first = [], ...others] = intersection.map(matching);
        return [...first].filter((id) => others.every((other) => other.has(id)));
      }),
    );

  const wanted = parseSelectors(selection.select ?? []);
  const included = wanted.length > 0 ? resolve(wanted) : undefined;
  const excluded = resolve(parseSelectors(selection.exclude ?? []));
  return nodes.filter(({ id }) => (included?.has(id) ?? true) && !excluded.has(id));
}

function withRelatives(graph: Graph, ids: readonly string[], { parents, children, withNeeds }: Criterion): string[] {
  if (!withNeeds) return [...ids, ...graph.ancestorsOf(ids, parents), ...graph.descendantsOf(ids, children)];
  const family = [...ids, ...graph.descendantsOf(ids)];
  return [...family, ...graph.ancestorsOf(family)];
}

/** Selecting a node selects its tests, as dbt's eager indirect selection does. */
function withTests(graph: Graph, ids: readonly string[]): Set<string> {
  const tests = [...graph.descendantsOf(ids, 1)].filter((id) => nodeById(graph.manifest, id).kind === 'test');
  return new Set([...ids, ...tests]);
}
