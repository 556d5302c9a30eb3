import type { Quoting } from '../../warehouses/warehouse.js';
import type { YamlNode } from '../files/yaml-node.js';

export function readQuoting(node: YamlNode, inherited: Quoting): Quoting {
  return {
    database: node.get('database').flag() ?? inherited.database,
    schema: node.get('schema').flag() ?? inherited.schema,
    identifier: node.get('identifier').flag() ?? inherited.identifier,
  };
}
