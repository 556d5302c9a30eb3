import type { RelationName } from '../../warehouses/warehouse.js';
import type { Node } from '../manifest.js';
import type { Reference } from '../references.js';
import type { Setting } from '../settings/config.js';
import type { Hook } from '../settings/hooks.js';

export interface Observer {
  /** May throw, and the error is then reported at the call. */
  reference(reference: Reference): void;
  /** A macro's unique id. */
  macro?: ((id: string) => void) | undefined;
  setting?(setting: Setting): void;
}

/** Renders templates without a warehouse, to learn what they declare. It needs the dbt context, so `compile/` has it. */
export interface Inspector {
  inspect(node: Node, observer: Observer): void;
  inspectHook(node: Node, hook: Hook, observer: Observer): void;
  /** Where the project's `generate_*_name` macros put a node. */
  relationFor(node: Node): RelationName;
}
