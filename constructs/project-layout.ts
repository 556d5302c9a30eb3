import type { ParsedProject } from '../transforms/compile/parse.js';
import type { Location } from '../transforms/diagnostics/location.js';
import { isStored, locationOf, type SourceNode } from '../transforms/project/manifest.js';
import type { Column } from '../transforms/warehouses/warehouse.js';
import type { ExternalColumn, ExternalTableOptions } from './external/table-options.js';

/** A schema that a project uses, and the first place that says so. */
export interface SchemaUse {
  /** Undefined for the target's own. */
  readonly database: string | undefined;
  readonly schema: string;
  readonly at: Location | undefined;
  /** Set for a table that has `row_security`. */
  readonly isGuarded?: boolean;
}

export interface DeclaredTable extends SchemaUse {
  readonly table: ExternalTableOptions;
  /** An option of its source that only a local target can follow. */
  readonly localOption?: string | undefined;
}

/** The room that a project needs in a warehouse. A schema may be listed more than once. */
export interface ProjectLayout {
  readonly written: readonly SchemaUse[];
  /** Those of sources that something else fills. */
  readonly read: readonly SchemaUse[];
  readonly external: readonly DeclaredTable[];
}

export function layoutOf({ project, graph }: ParsedProject): ProjectLayout {
  const [written, read, external]: [SchemaUse[], SchemaUse[], DeclaredTable[]] = [[], [], []];
  for (const node of graph.manifest.nodes.values()) {
    const { database, schema } = node.relation;
    const isOwn = database === project.target.warehouse.database;
    const use = { database: isOwn ? undefined : database, schema, at: locationOf(node) };
    if (node.kind === 'source') {
      if (node.externalFault) throw node.externalFault;
      const declared = tableOf(node);
      if (declared) external.push({ ...use, ...declared });
      else read.push(use);
    } else if (isStored(node)) {
      written.push(graph.manifest.guards.has(node.id) ? { ...use, isGuarded: true } : use);
    }
  }
  return { written, read, external };
}

function tableOf({
  external,
  relation,
  description,
  columns,
}: SourceNode): Pick<DeclaredTable, 'table' | 'localOption'> | undefined {
  if (!external) return undefined;
  const { decimalSeparator, dateOrder, ...options } = external;
  const described = (column: Column): ExternalColumn => ({
    ...column,
    description: columns.find(({ name }) => name === column.name)?.description,
  });
  return {
    table: {
      ...options,
      name: relation.identifier,
      description,
      columns: external.columns.map(described),
      partitions: external.partitions.map(described),
    },
    localOption: decimalSeparator === ',' ? 'decimal_separator' : dateOrder && 'date_order',
  };
}
