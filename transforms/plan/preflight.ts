import { Compiler } from '../compile/compiler.js';
import type { ParsedProject } from '../compile/parse.js';
import { readSeed } from '../project/seeds/seed.js';
import { makePlan } from './plan.js';
import { reachableIn } from './reachable.js';

/**
 * Throws the first fault that an apply is sure to meet and that can be found without the warehouse.
 * A node is forgiven if it reads a value that is not known yet: one that holds `text`, or is among `vars`.
 */
export function preflight(parsed: ParsedProject, standIns: { text: string; vars: readonly string[] }): void {
  const { project, graph } = parsed;
  makePlan(parsed, 'apply', {});
  const compiler = new Compiler(project, graph.manifest);
  const reachable = reachableIn(project);
  const isStandIn = (input: string): boolean =>
    input.includes(standIns.text) || standIns.vars.some((name) => input.startsWith(`var ${name} `));
  for (const node of graph.manifest.nodes.values()) {
    if (node.kind === 'seed') readSeed(node);
    if (node.kind === 'analysis') continue;
    // An on-run-end hook reads the results of the run.
    if (node.kind === 'operation' && node.when === 'on-run-end') continue;
    try {
      compiler.tryOut(node);
    } catch (error) {
      if (!reachable(node).some(isStandIn)) throw error;
    }
  }
}
