import { unsupported } from '../diagnostics/unsupported.js';
import { variadicFn, type Callable } from '../jinja/index.js';

/** The inner parts of dbt's own materializations, catalog and grants, which the runner does not do through macros. */
const LACKING = new RegExp(
  `^(${[
    'get_catalog(_relations)?|get_relations|get_relation_last_modified|get_show_(grant|indexes)_sql|get_(grant|revoke)_sql',
    'copy_grants|get_dcl_statement_list|call_dcl_statements|(create|reset)_csv_table|load_csv_rows|load_agate_table',
    'get_csv_sql|snapshot_(staging_table|merge_sql)|build_snapshot_(staging_)?table|strategy_dispatch',
    'get_(create|alter|replace|rename)_materialized_view(_as)?_sql|refresh_materialized_view|get_(create|replace)_sql',
    'get_(table_columns_and_constraints|assert_columns_equivalent|select_subquery|insert_overwrite_merge_sql)',
    'check_for_schema_changes|sync_column_schemas|create_or_replace_(view|clone)|get_(fixture|expected|unit_test)_sql',
  ].join('|')})$`,
);

/** A stand-in that fails when it is called. Left undefined, it would be taken for a mistake of the user's. */
export function lackingMacro(name: string): Callable | undefined {
  if (!LACKING.test(name)) return undefined;
  return variadicFn(name, () => {
    throw unsupported(`dbt's macro '${name}'`, undefined, 'Write the SQL that it stands for.');
  });
}
