import { Dict, type Value } from '../jinja/index.js';

const NODES_PER_SCALE = 250;
const COLUMNS_PER_SCALE = 2500;

const known = new WeakMap<Dict, number>();

const valuesOf = (value: Value | undefined): Value[] => (value instanceof Dict ? [...value.values()] : []);

/** By how much the limits grow for a render that reads this `graph`. */
export function graphScale(graph: Dict): number {
  let scale = known.get(graph);
  if (scale === undefined) {
    const nodes = valuesOf(graph).flatMap(valuesOf);
    const columns = nodes.flatMap((node) => (node instanceof Dict ? valuesOf(node.get('columns')) : []));
    scale = nodes.length / NODES_PER_SCALE + columns.length / COLUMNS_PER_SCALE;
    known.set(graph, scale);
  }
  return scale;
}
