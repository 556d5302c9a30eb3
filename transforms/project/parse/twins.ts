import { TerraceError } from '../../diagnostics/error.js';
import { displayName, isEphemeral, isRefable, locationOf, type Node } from '../manifest.js';
import type { Project } from '../project.js';

/** Two nodes may share neither a name nor a relation. */
export function refuseTwins(nodes: readonly Node[], project: Project): void {
  const { dialect } = project.target.warehouse;
  const seen = new Map<string, Node>();
  const claim = (key: string, node: Node, problem: string, remedy: string): void => {
    const twin = seen.get(key);
    if (twin) {
      const files = [...new Set([twin.file.shownPath, node.file.shownPath])].join(' and ');
      throw new TerraceError('project', `${problem}, in ${files}.`, { location: locationOf(node), remedy });
    }
    seen.set(key, node);
  };
  for (const node of nodes) {
    const key = isRefable(node) ? `ref ${node.packageName}.${displayName(node)}` : node.id;
    const remedy = node.kind === 'test' ? "Remove one, or give it a 'name' of its own." : 'Rename or remove one.';
    claim(key, node, `'${displayName(node)}' is declared twice`, remedy);
    if (isRefable(node) && !isEphemeral(node)) {
      const relation = dialect.relation(node.relation);
      claim(
        dialect.identity(relation),
        node,
        `${relation} would be built twice`,
        "Give one another 'alias' or 'schema'.",
      );
    }
  }
}
