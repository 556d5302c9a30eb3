import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import type { Dialect } from '../../warehouses/dialect.js';
import { namedAsGzip, type ExternalTable, type NativeTable } from '../../warehouses/external-table.js';
import type { NodeSettings } from '../../warehouses/layout.js';
import type { Column } from '../../warehouses/warehouse.js';
import { DATE_ORDERS } from '../csv/dates.js';
import { DECIMAL_SEPARATORS } from '../csv/numbers.js';
import type { YamlNode } from '../files/yaml-node.js';
import { toJson } from '../values/conversion.js';

const FORMATS = new Map<string, ExternalTable['format']>([
  ['csv', 'csv'],
  ['json', 'json'],
  ['newline_delimited_json', 'json'],
  ['parquet', 'parquet'],
  ['avro', 'avro'],
]);

const KEYS = ['location', 'options', 'partitions', 'terrace'];
const FORMAT_KEYS = ['stored_as', 'row_format', 'file_format', 'using', 'table_properties'];
const OPTIONS = [
  ...['format', 'uris', 'compression', 'hive_partition_uri_prefix', 'require_hive_partition_filter'],
  ...['ignore_unknown_values', 'decimal_separator', 'date_order'],
  ...['skip_leading_rows', 'field_delimiter', 'quote', 'null_marker', 'allow_jagged_rows', 'allow_quoted_newlines'],
];

const OPT_OUT = "To leave the table to another tool, add 'terrace: false' under 'external'.";

/** Reads a source table's `external:` block, in the form that dbt-external-tables takes for BigQuery. */
export function readExternalTable(table: YamlNode): ExternalTable | undefined {
  const external = table.get('external');
  if (!isDeclared(external)) return undefined;
  const options = external.get('options');
  refuseOthers(external, KEYS);
  refuseOthers(options, OPTIONS);

  const uris = options.get('uris').texts();
  const locations = uris.length > 0 ? uris : [external.required('location')];
  const partitions = typedColumns(external.get('partitions').items());
  const columns = table.get('columns').items();
  return {
    locations,
    format: readFormat(options, locations[0] ?? ''),
    gzip: (options.get('compression').text()?.toLowerCase() === 'gzip' && !namedAsGzip(locations)) || undefined,
    // Columns that are listed only to be tested or described leave the schema to the files.
    columns: columns.some((column) => column.get('data_type').present) ? typedColumns(columns) : [],
    hivePartitioned: partitions.length > 0 || options.get('hive_partition_uri_prefix').present,
    hivePrefix: options.get('hive_partition_uri_prefix').text(),
    requirePartitionFilter: options.get('require_hive_partition_filter').flag(),
    ignoreUnknownValues: options.get('ignore_unknown_values').flag(),
    partitions,
    csv: {
      delimiter: options.get('field_delimiter').text() ?? ',',
      quote: options.get('quote').text() ?? '"',
      skipRows: readCount(options.get('skip_leading_rows')),
      nullMarker: options.get('null_marker').text() ?? '',
      jaggedRows: options.get('allow_jagged_rows').flag() ?? false,
      quotedNewlines: options.get('allow_quoted_newlines').flag(),
    },
    decimalSeparator: readChoice(options.get('decimal_separator'), DECIMAL_SEPARATORS),
    dateOrder: readChoice(options.get('date_order'), DATE_ORDERS),
  };
}

/** A comma that is only the default leaves room for a file's own delimiter. */
export function declaresDelimiter(table: YamlNode): boolean {
  return table.get('external').get('options').get('field_delimiter').present;
}

export function readNativeTable(table: YamlNode, read: NonNullable<Dialect['nativeTable']>): NativeTable | undefined {
  const external = table.get('external');
  if (!isDeclared(external)) return undefined;
  const settingsIn = (holder: YamlNode): NodeSettings => ({
    value: (key) => toJson(holder.get(key).value),
    text: (key) => holder.get(key).text(),
    texts: (key) => holder.get(key).texts(),
    flag: (key) => holder.get(key).flag(),
    error: (key, message, remedy) => holder.get(key).error(message, `${remedy} ${OPT_OUT}`),
  });
  const keys = external.fields().flatMap(({ name }) => (name === 'terrace' ? [] : [name]));
  return read(settingsIn(external), keys, table.get('columns').items().map(settingsIn));
}

function isDeclared(external: YamlNode): boolean {
  return external.present && external.get('terrace').flag() !== false;
}

function refuseOthers(mapping: YamlNode, known: readonly string[]): void {
  const other = mapping.fields().find(({ name }) => !known.includes(name));
  if (!other) return;
  const remedy = FORMAT_KEYS.includes(other.name)
    ? `Every warehouse takes BigQuery's form here, such as 'options: {format: csv, skip_leading_rows: 1}'. ${OPT_OUT}`
    : (didYouMean(other.name, known) ?? `What can be set here: ${known.join(', ')}. ${OPT_OUT}`);
  throw other.error(`Terrace does not support '${other.name}' in an external table.`, remedy);
}

function readFormat(options: YamlNode, location: string): ExternalTable['format'] {
  const node = options.get('format');
  const name = node.text() ?? /\.(\w+)(\.gz)?$/i.exec(location)?.[1] ?? '';
  const format = FORMATS.get(name.toLowerCase());
  if (format) return format;
  throw node.error(
    node.present
      ? `Terrace does not support the format '${name}'.`
      : "The files' format cannot be told from their name.",
    `Set 'format' under 'options' to csv, json, parquet or avro. ${OPT_OUT}`,
  );
}

function readChoice<const T extends string>(node: YamlNode, choices: readonly T[]): T | undefined {
  const choice = choices.find((each) => each === node.text()?.toLowerCase());
  if (choice !== undefined || !node.present) return choice;
  throw node.error(`'${node.name}' cannot be '${node.text() ?? ''}'.`, `Write '${choices.join("' or '")}'.`);
}

function readCount(node: YamlNode): number {
  const text = node.present ? str(node.value) : '0';
  if (!/^\d+$/.test(text)) throw node.error(`'${node.name}' must be a whole number.`, 'Write, for example, 1.');
  return Number(text);
}

function typedColumns(columns: readonly YamlNode[]): Column[] {
  return columns.map((column) => ({ name: column.required('name'), type: column.required('data_type') }));
}
