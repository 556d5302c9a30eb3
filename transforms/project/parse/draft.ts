import type { TerraceError } from '../../diagnostics/error.js';
import type { Value } from '../../jinja/index.js';
import type { ProjectFile } from '../files/package-files.js';
import type { Node } from '../manifest.js';
import type { Project } from '../project.js';
import { Config, settingsForPath, type Setting } from '../settings/config.js';
import type { Package } from '../settings/package.js';

/** A node before its template has been looked at: its config, relation and dependencies are provisional. */
export interface Draft {
  readonly node: Node;
  /** Settings that the node's own `config()` calls override. */
  readonly weaker: readonly Setting[];
  /** Settings that override those calls. */
  readonly stronger: readonly Setting[];
  /** A fault in its documentation, which counts only if the node turns out to be enabled. */
  readonly fault?: TerraceError | undefined;
}

export interface Placement {
  readonly project: Project;
  readonly owner: Package;
  readonly file: ProjectFile;
}

/** Where dbt_project.yml configures each kind. */
export const SECTIONS: Record<Node['kind'], readonly string[]> = {
  model: ['models'],
  seed: ['seeds'],
  snapshot: ['snapshots'],
  analysis: ['models', 'analyses'],
  function: ['functions'],
  test: ['tests', 'data_tests'],
  unit_test: ['unit_tests'],
  source: ['sources'],
  // So disabling a package's models disables its hooks too.
  operation: ['models'],
  exposure: ['exposures'],
  metric: ['metrics'],
  semantic_model: ['semantic-models'],
  saved_query: ['saved-queries'],
};

const DEFAULTS: Partial<Record<Node['kind'], Record<string, Value>>> = {
  model: { materialized: 'view', on_schema_change: 'ignore' },
  seed: { materialized: 'seed', delimiter: ',' },
  snapshot: { materialized: 'snapshot' },
  function: { materialized: 'function' },
  test: {
    materialized: 'test',
    schema: 'dbt_test__audit',
    severity: 'ERROR',
    fail_calc: 'count(*)',
    warn_if: '!= 0',
    error_if: '!= 0',
  },
};

export interface Outline<Kind extends Node['kind']> {
  readonly kind: Kind;
  /** The end of the fqn: the node's name, after its source's if it has one. */
  readonly names: readonly string[];
  /** The fqn's middle, where it is not the file's folders. */
  readonly folders?: readonly string[];
  readonly weaker?: readonly Setting[];
  readonly stronger?: readonly Setting[];
}

type Shared<Kind> = Pick<Node, Exclude<keyof Node, 'kind'>> & { readonly kind: Kind };

/**
 * Starts a node. dbt's precedence, from the weakest: the package's dbt_project.yml, the property file,
 * `config()`, and for a node in an installed package the root project's dbt_project.yml.
 */
export function draft<Kind extends Node['kind']>(
  { project, owner, file }: Placement,
  outline: Outline<Kind>,
  /** `layers` puts other settings of the property file in their place among those of dbt_project.yml. */
  complete: (shared: Shared<Kind>, layers: (own: readonly Setting[]) => Setting[]) => Node,
): Draft {
  const { kind, names, folders = file.folders } = outline;
  const name = names.at(-1) ?? '';
  const fqn = [owner.name, ...folders, ...names];
  const inProjectFile = ({ settings }: Package): Setting[] =>
    SECTIONS[kind].flatMap((section) => settingsForPath(settings.get(section), fqn));
  const defaults = Object.entries({ enabled: true, ...DEFAULTS[kind] });
  const below = [
    ...defaults.map(([key, value]) => ({ key, value, at: owner.settings, isDefault: true })),
    ...inProjectFile(owner),
  ];
  const weaker = [...below, ...(outline.weaker ?? [])];
  const stronger = [...(outline.stronger ?? []), ...(owner === project.root ? [] : inProjectFile(project.root))];
  const { database, schema } = project.target.warehouse;
  const shared: Shared<Kind> = {
    kind,
    id: [kind, owner.name, ...names].join('.'),
    name,
    packageName: owner.name,
    fqn,
    file,
    config: new Config([...weaker, ...stronger]),
    tags: [],
    description: '',
    columns: [],
    relation: { database, schema, identifier: name, quoting: project.quoting },
    references: [],
    macros: [],
    dependsOn: [],
  };
  return { node: complete(shared, (own) => [...below, ...own, ...stronger]), weaker, stronger };
}
