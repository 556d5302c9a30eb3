import { unsupported } from '../diagnostics/unsupported.js';
import type { NodeRun } from './node-run.js';

/** dbt would build this node through these macros. Terrace does not, so a project's own version would go unused. */
export function refuseOverrides({ context, project }: NodeRun, names: readonly string[]): void {
  for (const name of names) {
    const own = context.macros.override(name)?.macro;
    const remedy = `Remove it, or give it the prefix of the warehouse that it is for, if that is not ${project.target.warehouse.type}.`;
    if (own) throw unsupported(`overriding dbt's macro '${name}'`, own.location, remedy);
  }
}
