import { asDict, type Field, type Fields } from '../graph/records/fields.js';
import { nodeRecord } from '../graph/records/node.js';
import { selectNodes } from '../graph/selection.js';
import { Dict, jsonDumps, type Value } from '../jinja/index.js';
import { displayName, type Node } from '../project/manifest.js';
import { fromJson, toJson } from '../project/values/conversion.js';
import { withProject, type CommandOptions } from './command.js';

export interface ListedNode {
  readonly kind: Node['kind'];
  readonly name: string;
  /** Selects this node. */
  readonly selector: string;
  readonly path: string;
  /** One line, with the given keys of dbt's manifest, such as `config.materialized`, or else the usual ones. */
  readonly json: (keys?: readonly string[]) => string;
}

const USUAL_KEYS = [
  ...['name', 'resource_type', 'package_name', 'original_file_path', 'unique_id', 'source_name', 'alias'],
  ...['config', 'tags', 'depends_on', 'direct_parents'],
  // dbt prints these only when asked, but scripts written for Terrace count on them.
  ...['path', 'fqn', 'database', 'schema', 'relation_name', 'meta', 'description', 'columns', 'identifier'],
  ...['raw_code', 'language', 'column_name', 'test_metadata'],
];

/** The selected nodes, in dbt's order: by unique id. */
export function listNodes(options: CommandOptions): Promise<ListedNode[]> {
  return withProject(options, 'list', ({ project, graph }) => {
    const nodes = selectNodes(project, graph, options).sort((a, b) => (a.id < b.id ? -1 : 1));
    if (nodes.length === 0) project.invocation.log('warn', 'No node is selected.', 'NoNodesSelected');
    return nodes.map((node) => ({
      kind: node.kind,
      name: node.kind === 'unit_test' ? node.name : displayName(node),
      selector: selectorOf(node),
      path: node.file.packagePath,
      json: (keys = USUAL_KEYS): string => {
        const record = nodeRecord(node, project.target.warehouse.dialect, graph.manifest);
        const parents: Field = [...node.dependsOn].sort();
        return project.secrets.inData(
          pick(node.kind === 'model' ? { ...record, direct_parents: parents } : record, keys),
        );
      },
    }));
  });
}

function selectorOf(node: Node): string {
  const hasMethod = node.kind === 'source' || node.kind === 'unit_test' || 'fields' in node;
  return hasMethod ? `${node.kind}:${node.packageName}.${displayName(node)}` : node.fqn.join('.');
}

function pick(record: Fields, keys: readonly string[]): string {
  const whole = asDict(record);
  const picked = keys.flatMap((key) => {
    const value = key
      .split('.')
      .reduce<Value | undefined>((holder, part) => (holder instanceof Dict ? holder.get(part) : undefined), whole);
    return value === undefined ? [] : [[key, value] as const];
  });
  // Through plain data, in which dates are text.
  return jsonDumps(fromJson(toJson(new Dict(picked))));
}
