import type { YamlNode } from '../files/yaml-node.js';

export type WarningFate = 'error' | 'warn' | 'silence';

/** dbt's `--warn-error` and `--warn-error-options`. A warning is known by the name of dbt's event for it. */
export function warningPolicy(allAreErrors: boolean, options: YamlNode): (event: string | undefined) => WarningFate {
  const names = (...keys: string[]): string[] => keys.flatMap((key) => options.get(key).texts());
  const [error, warn, silence] = [names('error', 'include'), names('warn', 'exclude'), names('silence')];
  const all = allAreErrors || error.includes('all') || error.includes('*');
  return (event = '') => {
    const isIn = (list: string[]): boolean =>
      list.includes(event) || (event.endsWith('Deprecation') && list.includes('Deprecations'));
    if (isIn(silence)) return 'silence';
    return (all || isIn(error)) && !isIn(warn) ? 'error' : 'warn';
  };
}
