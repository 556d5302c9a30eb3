import { nodeDict } from '../compile/values/node-dict.js';
import { selectNodes } from '../graph/selection.js';
import { displayName, type Node } from '../project/manifest.js';
import { toJson, type Json } from '../project/values/conversion.js';
import { withProject, type CommandOptions } from './command.js';

export interface ListedNode {
  readonly kind: Node['kind'];
  readonly name: string;
  /** Selects this node. */
  readonly selector: string;
  readonly path: string;
  /** Under the keys of dbt's manifest. */
  readonly details: () => Json;
}

/** The selected nodes, in dbt's order: by unique id. */
export function listNodes(options: CommandOptions): Promise<ListedNode[]> {
  return withProject(options, 'list', ({ project, graph }) =>
    selectNodes(project, graph, options)
      .sort((a, b) => (a.id < b.id ? -1 : 1))
      .map((node) => ({
        kind: node.kind,
        name: displayName(node),
        selector: node.kind === 'source' ? `source:${node.packageName}.${displayName(node)}` : node.fqn.join('.'),
        path: node.file.packagePath,
        details: () => toJson(nodeDict(node, project.target.warehouse.dialect)),
      })),
  );
}
