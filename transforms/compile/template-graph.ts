import { Dict, type Value } from '../jinja/index.js';
import type { Manifest } from '../project/manifest.js';
import type { Dialect } from '../warehouses/dialect.js';
import { graphDict } from './values/node-dict.js';

/** The one `graph` that all templates of a command share. It is made when the first asks for it. */
export class TemplateGraph {
  private made: Dict | undefined;
  private readonly calls: [string, string][] = [];

  constructor(
    private readonly manifest: Manifest,
    private readonly dialect: Dialect,
  ) {}

  get value(): Dict {
    const graph = (this.made ??= graphDict(this.manifest, this.dialect));
    for (const [node, macro] of this.calls.splice(0)) {
      const macros = ['nodes', node, 'depends_on', 'macros'].reduce<Value | undefined>(
        (holder, key) => (holder instanceof Dict ? holder.get(key) : undefined),
        graph,
      );
      if (Array.isArray(macros) && !macros.includes(macro)) macros.push(macro);
    }
    return graph;
  }

  /** As in dbt, a macro that a node calls only when it runs joins its dependencies then. */
  noteCall(node: string, macro: string): void {
    this.calls.push([node, macro]);
  }
}
