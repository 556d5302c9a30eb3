import { adapterNames } from '../project/dispatch.js';
import { BUILT_IN, type Macro } from '../project/macros.js';
import type { Project } from '../project/project.js';

const OF_DBT = ['view', 'table', 'incremental', 'materialized_view', 'seed', 'snapshot', 'test', 'unit', 'clone'];

/**
 * The `{% materialization %}` of that name which the project or a package defines, if dbt would use it. One for the
 * warehouse comes before a default one, dbt's own included, and then the root project's before a package's.
 */
export function ownMaterialization(name: string, project: Project): Macro | undefined {
  const { macros, packages, root } = project;
  const isGuarded =
    OF_DBT.includes(name) && project.flag('require_explicit_package_overrides_for_builtin_materializations') !== false;
  const owners = [...(isGuarded ? [root] : packages).map((each) => each.name), BUILT_IN];
  const found = adapterNames(project)
    .flatMap((adapter) => owners.map((owner) => macros.get(owner)?.get(`materialization_${name}_${adapter}`)))
    .find((macro) => macro !== undefined);
  return found?.packageName === BUILT_IN ? undefined : found;
}

export function materializationNames({ macros }: Project): string[] {
  const names = [...macros.values()].flatMap((defined) => [...defined.keys()]);
  return ['ephemeral', ...names.flatMap((name) => /^materialization_(\w+)_[^_]+$/.exec(name)?.[1] ?? [])];
}
