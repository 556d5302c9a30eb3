import { Compiler } from '../compile/compiler.js';
import type { ParsedProject } from '../compile/parse.js';
import { checkSeed } from '../project/seeds/seed.js';
import { makePlan } from './plan.js';
import { reachableIn } from './reachable.js';

/**
 * Throws the first fault that an apply is sure to meet and that can be found without the warehouse.
 * `standIn` is the text that takes the place of a var or variable whose value is not known yet.
 */
export function preflight(parsed: ParsedProject, standIn: string): void {
  const { project, graph } = parsed;
  makePlan(parsed, 'apply', {});
  const compiler = new Compiler(project, graph.manifest);
  const reachable = reachableIn(project);
  for (const node of graph.manifest.nodes.values()) {
    if (node.kind === 'seed') checkSeed(node);
    // An on-run-end hook reads the results of the run.
    if (node.kind === 'operation' && node.when === 'on-run-end') continue;
    try {
      compiler.tryOut(node);
    } catch (error) {
      if (!reachable(node).some((text) => text.includes(standIn))) throw error;
    }
  }
}
