import { isTest, nodeById } from '../project/manifest.js';
import type { Graph } from './graph.js';
import type { IndirectMode } from './selector-syntax.js';

export interface Chosen {
  readonly direct: ReadonlySet<string>;
  /** Tests that some of their parents reached. They are chosen if another selector brings the rest. */
  readonly waiting: ReadonlySet<string>;
}

export function testsOf(graph: Graph, ids: Iterable<string>): Set<string> {
  return new Set([...graph.descendantsOf(ids, 1)].filter((id) => isTest(nodeById(graph.manifest, id))));
}

/** Moves the waiting tests that the mode lets in. */
export function admit(graph: Graph, { direct, waiting }: Chosen, mode: IndirectMode): Chosen {
  if (mode === 'empty') return { direct, waiting: new Set() };
  const built = mode === 'buildable' && waiting.size > 0 ? graph.ancestorsOf(direct) : undefined;
  const isThere = (id: string): boolean =>
    direct.has(id) || (built !== undefined && (built.has(id) || nodeById(graph.manifest, id).kind === 'source'));
  const admitted = [...waiting].filter((id) => mode === 'eager' || graph.parentsOf(id).every(isThere));
  return { direct: new Set([...direct, ...admitted]), waiting };
}
