import { closest, distance } from 'fastest-levenshtein';
import { formatDiagnostic } from '../../diagnostics/format.js';
import { describeLocation, type Location } from '../../diagnostics/location.js';
import { Dict } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { Node } from '../manifest.js';
import type { Project } from '../project.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** dbt's configs and its adapters'. A project may have its own too, so only a near miss of one of these is reported. */
const CONFIGS = words(`
  enabled alias schema database tags meta group access docs materialized persist_docs pre-hook post-hook quoting grants
  contract full_refresh sql_header unique_key incremental_strategy incremental_predicates predicates on_schema_change
  on_configuration_change merge_update_columns merge_exclude_columns merge_update_condition merge_insert_condition
  merge_update_set_expressions merge_clauses event_time batch_size begin lookback concurrent_batches on_error freshness
  latest_version_pointer static_analysis packages column_types quote_columns delimiter strategy updated_at check_cols
  target_schema target_database hard_deletes invalidate_hard_deletes dbt_valid_to_current snapshot_meta_column_names
  severity where limit fail_calc warn_if error_if store_failures store_failures_as loaded_at_field loaded_at_query
  external_location location format options parameters indexes partition_by partitioned_by partitions cluster_by
  clustered_by labels project dataset dist sort sort_type sorted_by bind transient secure query_tag copy_grants
  file_format catalog catalog_name export_as cache row_security header_line quote_character decimal_separator
  date_order`);

const ENTRY_KEYS = words(`name description config columns tests data_tests meta docs access group constraints versions
  latest_version deprecation_date time_spine tables relation freshness loaded_at_field identifier external tags
  semantic_model agg_time_dimension primary_entity derived_semantics metrics`);
const COLUMN_KEYS = words(
  'name description config tests data_tests data_type constraints meta tags quote granularity dimension entity',
);
const TEST_KEYS = words('arguments values to field severity where');

function slipFor(key: string, known: readonly string[]): string | undefined {
  if (known.includes(key)) return undefined;
  const nearest = closest(key.toLowerCase(), known);
  return distance(key.toLowerCase(), nearest) <= (key.length > 7 ? 2 : 1) ? nearest : undefined;
}

function warn({ invocation }: Project, message: string, location: Location, remedy: string): void {
  invocation.log('warn', formatDiagnostic({ message, location, remedy }), 'CustomKeyInConfigDeprecation');
}

export function warnOfMisspeltConfig(project: Project, nodes: readonly Node[]): void {
  const slips = new Map<string, string | undefined>();
  const reported = new Set<string>();
  for (const node of nodes.filter(({ packageName }) => packageName === project.root.name)) {
    for (const { key, at } of node.config.settings) {
      if (!slips.has(key)) slips.set(key, slipFor(key, CONFIGS));
      const meant = slips.get(key);
      if (meant === undefined || reported.has(describeLocation(at))) continue;
      reported.add(describeLocation(at));
      warn(project, `'${key}' is not one of dbt's configs, so it has no effect.`, at, `Did you mean '${meant}'?`);
    }
  }
}

/** dbt reads past a key that it does not know, and with it the tests or the config that the key was meant to hold. */
export function warnOfStrayKeys(project: Project, document: YamlNode, sections: readonly string[]): void {
  const check = (holder: YamlNode, known: readonly string[], holdsTests: boolean): void => {
    if (!(holder.value instanceof Dict)) return;
    for (const field of holder.fields().filter(({ name }) => !known.includes(name))) {
      const meant = slipFor(field.name, known);
      const isArgument =
        holdsTests && TEST_KEYS.includes(field.name) && (holder.has('tests') || holder.has('data_tests'));
      const isConfig =
        known === ENTRY_KEYS &&
        ['materialized', 'enabled', 'unique_key', 'contract', 'row_security'].includes(field.name);
      const remedy = field.name.includes('\xa0')
        ? 'It holds a non-breaking space. Type plain spaces on this line.'
        : isArgument
          ? 'If it belongs to the test above, indent it under that test.'
          : isConfig
            ? "Put it under 'config:'."
            : meant && `Did you mean '${meant}'?`;
      if (remedy) warn(project, `'${field.name}' means nothing here.`, field, remedy);
    }
  };
  const itemsOf = (list: YamlNode): YamlNode[] => (Array.isArray(list.value) ? list.items() : []);
  const visit = (entry: YamlNode): void => {
    check(entry, ENTRY_KEYS, true);
    if (!(entry.value instanceof Dict)) return;
    for (const column of itemsOf(entry.get('columns'))) check(column, COLUMN_KEYS, true);
    itemsOf(entry.get('tables')).forEach(visit);
  };
  check(document, [...sections, 'version', 'anchors'], false);
  for (const section of ['models', 'seeds', 'snapshots', 'sources']) document.get(section).items().forEach(visit);
}
