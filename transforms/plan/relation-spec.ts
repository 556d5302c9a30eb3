import { TerraceError } from '../diagnostics/error.js';
import { Dict, str, truthy } from '../jinja/index.js';
import { locationOf, materializationOf, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { asList } from '../project/settings/config.js';
import type { Index } from '../warehouses/dialect.js';

/** What a relation is to have beside its rows. */
export interface RelationSpec {
  /** Whether its columns must be those of its properties. */
  readonly contracted: boolean;
  readonly indexes: readonly Index[];
  readonly documentsRelation: boolean;
  readonly documentsColumns: boolean;
  /** Whether a view under the model's plain name is to point at this, its latest version. */
  readonly pointer: boolean;
}

export function relationSpecOf(node: Node, project: Project): RelationSpec {
  const { config } = node;
  const isOn = (key: string, inner: string): boolean => truthy(config.mapping(key).get(inner) ?? false);
  const contracted = node.kind === 'model' && isOn('contract', 'enforced');
  if (contracted) checkContract(node);
  const isLatest =
    node.kind === 'model' && node.version !== undefined && str(node.version) === str(node.latestVersion ?? null);
  const pointer =
    config.mapping('latest_version_pointer').get('enabled') ??
    project.flag('latest_version_pointer_enabled_by_default');
  return {
    contracted,
    indexes: asList(config.get('indexes')).map((index) => {
      const columns = index instanceof Dict ? asList(index.get('columns') ?? null).map(str) : [];
      if (index instanceof Dict && columns.length > 0) return { columns, unique: truthy(index.get('unique') ?? false) };
      throw config.error(
        'indexes',
        "An index has no 'columns'.",
        "Write, for example, [{'columns': ['id'], 'unique': true}].",
      );
    }),
    documentsRelation: isOn('persist_docs', 'relation'),
    documentsColumns: isOn('persist_docs', 'columns'),
    pointer: isLatest && truthy(pointer ?? false),
  };
}

function checkContract(node: Node): void {
  const { config, columns, name } = node;
  const untyped = columns.find(({ dataType }) => dataType === undefined);
  if (columns.length === 0 || untyped) {
    throw new TerraceError(
      'project',
      `The contract of ${name} ${untyped ? `gives the column ${untyped.name} no type` : 'lists no columns'}.`,
      {
        location: untyped?.yaml ?? node.properties?.yaml ?? locationOf(node),
        remedy: "List each column in a property file, with its 'name' and 'data_type'.",
      },
    );
  }
  const policy = config.text('on_schema_change');
  if (materializationOf(node) === 'incremental' && policy !== 'append_new_columns' && policy !== 'fail') {
    const message = `With 'on_schema_change: ${policy ?? 'ignore'}', the table of ${name} could drift from its contract.`;
    throw config.error('contract', message, "Set 'on_schema_change' to append_new_columns or fail.");
  }
}
