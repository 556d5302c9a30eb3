import { didYouMean } from '../diagnostics/suggest.js';
import { str, truthy } from '../jinja/index.js';
import type { SnapshotNode } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { History } from '../warehouses/dialect.js';

export interface SnapshotWork extends Pick<History, 'meta' | 'current' | 'hardDeletes'> {
  readonly action: 'snapshot';
  /** The macro that says how rows are told apart, and its package if the config names one. */
  readonly strategy: { readonly macro: string; readonly packageName: string | undefined };
}

const META = {
  scdId: 'dbt_scd_id',
  updatedAt: 'dbt_updated_at',
  validFrom: 'dbt_valid_from',
  validTo: 'dbt_valid_to',
  isDeleted: 'dbt_is_deleted',
};
const NEEDS: Readonly<Record<string, string>> = { timestamp: 'updated_at', check: 'check_cols' };

export function snapshotWork({ config, name }: SnapshotNode, { macros }: Project): SnapshotWork {
  const written = config.text('strategy');
  const missing = ['strategy', 'unique_key', NEEDS[written ?? '']].find(
    (key) => key !== undefined && config.texts(key).length === 0,
  );
  if (missing !== undefined || written === undefined) {
    const remedy =
      "Give it a 'unique_key', and 'strategy: timestamp' with 'updated_at' or 'strategy: check' with 'check_cols'.";
    throw config.error('strategy', `The snapshot ${name} has no '${missing ?? ''}'.`, remedy);
  }
  const [strategy = '', packageName] = written.split('.').reverse();
  const macro = `snapshot_${strategy}_strategy`;
  if (![...macros].some(([owner, defined]) => defined.has(macro) && owner === (packageName ?? owner))) {
    const remedy = didYouMean(strategy, Object.keys(NEEDS)) ?? `Use timestamp or check, or define the macro ${macro}.`;
    throw config.error('strategy', `There is no snapshot strategy named '${written}'.`, remedy);
  }
  const checked = config.get('check_cols');
  if (strategy === 'check' && typeof checked === 'string' && checked !== 'all')
    throw config.error('check_cols', "'check_cols' must be 'all' or a list.", `Write ['${checked}'].`);
  const invalidates = config.get('invalidate_hard_deletes');
  if (invalidates !== null && config.get('hard_deletes') !== null)
    throw config.error(
      'hard_deletes',
      "Both 'hard_deletes' and 'invalidate_hard_deletes' are set.",
      "Keep 'hard_deletes'.",
    );

  const current = config.get('dbt_valid_to_current');
  if (current !== null && (typeof current !== 'string' || /^\d{4}-\d/.test(current)))
    throw config.error(
      'dbt_valid_to_current',
      "'dbt_valid_to_current' is SQL, in which a bare date is a subtraction.",
      `Write "cast('${str(current)}' as timestamp)".`,
    );
  const names = config.mapping('snapshot_meta_column_names');
  const unknown = [...names.keys()].map(str).find((key) => !Object.values(META).includes(key));
  if (unknown !== undefined)
    throw config.error(
      'snapshot_meta_column_names',
      `A snapshot has no column '${unknown}' to rename.`,
      didYouMean(unknown, Object.values(META)) ?? `Use one of ${Object.values(META).join(', ')}.`,
    );
  return {
    action: 'snapshot',
    strategy: { macro, packageName },
    meta: Object.fromEntries(
      Object.entries(META).map(([role, usual]) => [role, str(names.get(usual) ?? usual)]),
    ) as typeof META,
    current: config.text('dbt_valid_to_current'),
    hardDeletes: truthy(invalidates)
      ? 'invalidate'
      : config.oneOf('hard_deletes', ['ignore', 'invalidate', 'new_record']),
  };
}
