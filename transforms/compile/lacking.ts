import { unsupported } from '../diagnostics/unsupported.js';
import { variadicFn, type Value } from '../jinja/index.js';

/** In dbt's context but not in this one. Left undefined, they would print as nothing. */
export const LACKING_VALUES = new Set([
  ...['invocation_args_dict', 'selected_resources', 'dbt_metadata_envs', 'thread_id'],
  ...['metric', 'function'],
]);

/** Those of dbt's macros that projects and packages call, and that are not bundled. */
const LACKING_MACROS = new Set([
  ...['set_sql_header', 'run_hooks', 'in_transaction', 'persist_docs', 'apply_grants', 'validate_sql'],
  ...['make_temp_relation', 'make_intermediate_relation', 'make_backup_relation', 'get_or_create_relation'],
  ...['create_schema', 'drop_schema', 'list_schemas', 'check_schema_exists', 'list_relations_without_caching'],
  ...['drop_relation', 'drop_relation_if_exists', 'rename_relation', 'truncate_relation', 'alter_column_type'],
  ...['create_table_as', 'create_view_as', 'get_create_table_as_sql', 'get_create_view_as_sql', 'get_merge_sql'],
  ...['get_column_schema_from_query', 'get_empty_subquery_sql', 'get_quoted_csv', 'information_schema_name'],
  ...['current_timestamp_backcompat', 'current_timestamp_in_utc_backcompat', 'snapshot_get_time'],
  ...['get_intervals_between', 'get_powers_of_two', 'dates_in_range', 'partition_range', 'convert_datetime'],
]);

/** A stand-in that fails when it is called. Left undefined, it would be taken for a mistake of the user's. */
export function lackingMacro(name: string): Value | undefined {
  if (!LACKING_MACROS.has(name)) return undefined;
  return variadicFn(name, () => {
    throw unsupported(`dbt's macro '${name}'`, undefined, 'Write the SQL that it stands for.');
  });
}
