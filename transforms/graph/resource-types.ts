import { TerraceError } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { dbtVariable } from '../project/settings/options.js';
import type { Invocation } from '../project/templates/base-context.js';
import { SECTION_OF } from './records/node.js';

export interface KindFilter {
  /**
   * Kinds of node, such as `model` or `unit_test`.
   * @default - `DBT_RESOURCE_TYPES`, or all that the command handles
   */
  readonly resourceType?: readonly string[] | undefined;
  /** @default - `DBT_EXCLUDE_RESOURCE_TYPES`, or none */
  readonly excludeResourceType?: readonly string[] | undefined;
}

export const KINDS = Object.keys(SECTION_OF);

/** The kinds of node that a selection may hold. A command then takes those of them that it handles. */
export function allowedKinds({ env, command }: Invocation, filter: KindFilter): Set<string> {
  const all = KINDS.filter((kind) => kind !== 'operation');
  const usual = all.filter((kind) => kind !== 'analysis' || command !== 'list');
  const read = (given: readonly string[] | undefined, variable: string): string[] => {
    // A command of one kind would do nothing under a variable that was meant for `build`.
    const texts = given ?? (['build', 'test', 'list'].includes(command) ? [dbtVariable(env, variable) ?? ''] : []);
    return texts
      .flatMap((text) => text.toLowerCase().split(/\s+/))
      .filter(Boolean)
      .flatMap((name) => {
        if (name === 'all' || name === 'default') return name === 'all' ? all : usual;
        if (all.includes(name)) return [name];
        const remedy = didYouMean(name, all) ?? `Use one of ${all.join(', ')}, all or default.`;
        throw new TerraceError('usage', `'${name}' is not a resource type.`, { remedy });
      });
  };
  const wanted = read(filter.resourceType, 'RESOURCE_TYPES');
  const unwanted = read(filter.excludeResourceType, 'EXCLUDE_RESOURCE_TYPES');
  return new Set((wanted.length > 0 ? wanted : usual).filter((kind) => !unwanted.includes(kind)));
}
