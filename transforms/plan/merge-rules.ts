import { Dict, repr, str, type Value } from '../jinja/index.js';
import { asList, type Config } from '../project/settings/config.js';
import type { Assignments, MergeClause } from '../warehouses/dialect.js';

/** A clause of a merge, before the model's columns are known. */
export interface MergeRule extends MergeClause {
  /** The columns that take the new row's values: these if given, or else all but the excluded and those in `set`. */
  readonly include?: readonly string[] | undefined;
  readonly exclude?: readonly string[];
}

const texts = (value: Value | undefined): string[] => asList(value ?? null).map(str);
const mapping = (value: Value | undefined): Dict => (value instanceof Dict ? value : new Dict());
const assignments = (value: Value | undefined): Assignments =>
  [...mapping(value).entries()].map(([name, sql]) => [str(name), str(sql)]);
const condition = (value: Value | undefined): string =>
  texts(value)
    .map((sql) => `(${sql})`)
    .join(' and ');

/** dbt's `merge_*` configs, or dbt-duckdb's `merge_clauses`. */
export function mergeRulesOf(config: Config): MergeRule[] {
  const [include, exclude] = [config.texts('merge_update_columns'), config.texts('merge_exclude_columns')];
  if (include.length > 0 && exclude.length > 0)
    throw config.error(
      'merge_exclude_columns',
      "Both 'merge_update_columns' and 'merge_exclude_columns' are set.",
      'Keep one.',
    );
  const clauses = config.mapping('merge_clauses');
  if (clauses.size() > 0) {
    return ['when_matched', 'when_not_matched'].flatMap((key) =>
      asList(clauses.get(key) ?? new Dict()).map((clause) => ruleOf(key, mapping(clause), config)),
    );
  }
  return [
    {
      when: 'matched',
      action: 'update',
      condition: condition(config.get('merge_update_condition')),
      include: include.length > 0 ? include : undefined,
      exclude,
      set: assignments(config.get('merge_update_set_expressions')),
    },
    { when: 'not matched', action: 'insert', condition: condition(config.get('merge_insert_condition')) },
  ];
}

function ruleOf(key: string, clause: Dict, config: Config): MergeRule {
  const when =
    key === 'when_matched' ? 'matched' : clause.get('by') === 'source' ? 'not matched by source' : 'not matched';
  const written = str(clause.get('action') ?? (when === 'matched' ? 'update' : 'insert')).replace('_', ' ');
  const action = (['update', 'insert', 'delete', 'do nothing', 'error'] as const).find((known) => known === written);
  const mode = str(clause.get('mode') ?? 'by_name');
  if (!action || !['by_name', 'explicit', 'by_position', 'star'].includes(mode)) {
    const remedy =
      "An 'action' is update, insert, delete, do_nothing or error, and a 'mode' is by_name, by_position, star or explicit.";
    throw config.error('merge_clauses', `Terrace does not support the merge clause ${repr(clause)}.`, remedy);
  }
  const message = clause.get('error_message');
  const rule = {
    when,
    action,
    condition: condition(clause.get('condition')),
    message: message === undefined ? undefined : str(message),
  } as const;
  if (when === 'not matched by source')
    return { ...rule, include: [], set: assignments(clause.get('set_expressions')) };
  if (mode !== 'explicit') return { ...rule, byPosition: mode !== 'by_name' };
  const details = mapping(clause.get(action));
  if (action === 'insert') {
    const values = texts(details.get('values'));
    return {
      ...rule,
      include: [],
      set: texts(details.get('columns')).map((column, i) => [column, values[i] ?? 'null']),
    };
  }
  const include = texts(details.get('include'));
  return {
    ...rule,
    include: include.length > 0 ? include : undefined,
    exclude: texts(details.get('exclude')),
    set: assignments(details.get('set_expressions')),
  };
}
