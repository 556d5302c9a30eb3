import type { Project } from './project.js';

/** Whose version of a macro or materialization is looked for, in order: the warehouse's, then the default. */
export function adapterNames({ target }: Project): string[] {
  return [...target.warehouse.dialect.macroPrefixes, 'default'];
}

export function dispatchedNames(project: Project, name: string): string[] {
  return adapterNames(project).map((adapter) => `${adapter}__${name}`);
}

/** The packages that `adapter.dispatch` searches. Undefined where it looks as it would for a bare name. */
export function dispatchOrder({ root, macros }: Project, namespace: string | undefined): string[] | undefined {
  if (namespace === undefined) return undefined;
  const rule = root.settings
    .get('dispatch')
    .items()
    .find((item) => item.required('macro_namespace') === namespace);
  if (rule) return rule.get('search_order').texts();
  return macros.has(namespace) ? [...new Set([root.name, namespace])] : undefined;
}
