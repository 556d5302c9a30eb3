import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import type { ExternalTable } from '../external-table.js';
import type { Departures, GuessedColumn } from '../local-lake.js';
import type { Column } from '../warehouse.js';
import { literal, quote } from './quoting.js';
import { externalType, seedType } from './types.js';

export function selectFromFiles(table: ExternalTable, projectDir: string, departures: Departures = {}): string {
  if (table.format === 'avro') {
    throw new TerraceError('project', 'A DuckDB target cannot read Avro files.', {
      remedy: 'Give this target a copy in Parquet, for example through target.type.',
    });
  }
  const files = departures.files
    ? fileList(departures.files)
    : `[${declaredPatterns(table, projectDir).map(literal).join(', ')}]`;
  const columns = table.columns.filter(({ name }) => !table.partitions.some((partition) => partition.name === name));
  const options = [files, `hive_partitioning = ${String(table.hivePartitioned)}`];
  if (table.partitions.length > 0) options.push(`hive_types = ${typeMap(table.partitions)}`);

  if (table.format === 'parquet') {
    const declared = [...columns, ...table.partitions].map(
      ({ name, type }) => `cast(${quote(name)} as ${externalType(type)}) as ${quote(name)}`,
    );
    const list = columns.length > 0 ? declared.join(', ') : '*';
    return `select ${list} from read_parquet(${options.join(', ')}, union_by_name = true)`;
  }
  const isInstant = ({ type }: Column): boolean => type.toLowerCase() === 'timestamp';
  const asRead = columns.map((column) => (isInstant(column) ? { ...column, type: 'text' } : column));
  if (columns.length > 0) options.push(`columns = ${typeMap(asRead)}`, 'auto_detect = false');
  else if (departures.columns) options.push(...guessOptions(table, departures.columns));
  const instants = columns.filter(isInstant).map(({ name }) => `${inUtc(quote(name), name)} as ${quote(name)}`);
  const casts = (departures.columns ?? []).flatMap((column) => {
    const { value } = readingOf(column, table.format === 'json', quote(column.name), column.name);
    return value ? [`${value} as ${quote(column.name)}`] : [];
  });
  const replaced = [...instants, ...casts];
  const select = replaced.length > 0 ? `select * replace (${replaced.join(', ')})` : 'select *';
  if (table.format === 'json') return `${select} from read_json(${options.join(', ')}, format = 'newline_delimited')`;
  // In parallel, DuckDB cannot both pad short rows and read a quoted line end.
  if (departures.files && table.csv.jaggedRows) options.push('parallel = false');
  return `${select} from read_csv(${[...options, ...csvOptions(table)].join(', ')})`;
}

export function fileList(files: readonly string[]): string {
  return `[${files.map((file) => literal(file.replace(/[[?*]/g, '[$&]'))).join(', ')}]`;
}

/** Left to itself, DuckDB takes a CSV row that starts with # for a comment, and reads a JSON decimal through a double. */
function guessOptions({ format }: ExternalTable, columns: NonNullable<Departures['columns']>): string[] {
  const types = columns.map(
    (column) => `${literal(column.name)}: ${literal(readingOf(column, format === 'json', '', '').type)}`,
  );
  const given = types.length > 0 ? [`${format === 'csv' ? 'types' : 'columns'} = {${types.join(', ')}}`] : [];
  return format === 'csv' ? [...given, "comment = ''"] : given;
}

/** The type that a column is read as and, if that is not yet its own, the expression that makes it so from `sql`. */
function readingOf(
  { type, value, instead }: GuessedColumn,
  isJson: boolean,
  sql: string,
  name: string,
): { type: string; value?: string | undefined } {
  if (instead?.kind === 'decimal') return { type: 'text', value: `cast(${sql} as ${seedType(instead)})` };
  if (instead?.kind === 'instant') return { type: 'text', value: `timezone('UTC', ${inUtc(sql, name)})` };
  // In JSON, DuckDB applies an offset only while it guesses the types.
  if (instead ? instead.kind === 'timestamp' : isJson && value.kind === 'timestamp')
    return { type: 'text', value: inUtc(sql, name) };
  if (instead) return { type: seedType(instead) };
  if (value.kind !== 'other' || !value.nesting) return { type };

  const { kind, parts } = value.nesting;
  if (kind === 'struct') {
    const fields = parts.map((part) => {
      const stored = `struct_extract(${sql}, ${literal(part.name)})`;
      return { key: part.name, stored, ...readingOf(part, isJson, stored, `${name}.${part.name}`) };
    });
    const packed = fields.map((field) => `${literal(field.key)}: ${field.value ?? field.stored}`).join(', ');
    return {
      type: `struct(${fields.map((field) => `${quote(field.key)} ${field.type}`).join(', ')})`,
      value: fields.some((field) => field.value) ? `case when ${sql} is not null then {${packed}} end` : undefined,
    };
  }
  const each = `terrace_item_${sql.length}`;
  const [item = { type }] = parts.map((part) => readingOf(part, isJson, each, name));
  const items = (list: string): string => `[${item.value ?? each} for ${each} in ${list}]`;
  return kind === 'list'
    ? { type: `${item.type}[]`, value: item.value && items(sql) }
    : { type: `map(text, ${item.type})`, value: item.value && `map(map_keys(${sql}), ${items(`map_values(${sql})`)})` };
}

/** DuckDB's own cast to a timestamp would drop an offset such as +02:00, and not apply it. */
function inUtc(text: string, name: string): string {
  const hasZone = `regexp_matches(${text}, ':[0-9.]+ ?[-+A-Za-z]')`;
  const read = `if(${hasZone}, timezone('UTC', try_cast(${text} as timestamptz)), try_cast(${text} as timestamp))`;
  const fault = `error(concat(${literal(`The column ${name} holds `)}, ${text}, ', which is not a timestamp, in ', filename))`;
  return `case when ${text} is not null then coalesce(${read}, ${fault}) end`;
}

function csvOptions({ csv }: ExternalTable): string[] {
  return [
    `delim = ${literal(csv.delimiter)}`,
    `quote = ${literal(csv.quote)}`,
    `escape = ${literal(csv.quote)}`,
    `nullstr = ${literal(csv.nullMarker)}`,
    `null_padding = ${String(csv.jaggedRows)}`,
    // The last skipped row is the header, which names the columns when none are declared.
    `header = ${String(csv.skipRows > 0)}`,
    `skip = ${Math.max(0, csv.skipRows - 1)}`,
  ];
}

function typeMap(columns: readonly Column[]): string {
  return `{${columns.map(({ name, type }) => `${literal(name)}: ${literal(externalType(type))}`).join(', ')}}`;
}

/** With a star, `.csv` stands for `.CSV` too. */
export function patternsOf(table: ExternalTable, projectDir: string): string[] {
  const anyCase = (text: string): string => text.replace(/[a-z]/gi, (c) => `[${c.toLowerCase()}${c.toUpperCase()}]`);
  return declaredPatterns(table, projectDir).map((each, index) =>
    table.locations[index]?.includes('*') ? each.replace(/(\.\w+)?\.\w+$/, anyCase) : each,
  );
}

export function declaredPatterns(table: ExternalTable, projectDir: string): string[] {
  return table.locations.map((location) => pattern(location, table, projectDir));
}

/** Absolute, so that the view works from any folder. */
function pattern(location: string, table: ExternalTable, projectDir: string): string {
  if (/^[a-z][a-z\d]*:\/\//i.test(location)) {
    throw new TerraceError('project', `A DuckDB target reads external tables from local files, not from ${location}.`, {
      remedy: "Give this target a local 'location', for example through env_var() or target.name.",
    });
  }
  const file = path.resolve(projectDir, location);
  const [folder, name] = [path.dirname(file), path.basename(file)];
  // In a bucket there are no folders, so there a star also matches what is below one.
  let parts = [folder, name];
  if (name.startsWith('*')) parts = [folder, '**', name];
  else if (table.hivePartitioned && name.endsWith('*')) parts = [folder, name, '**'];
  else if (table.hivePartitioned && name.includes('*')) parts = [folder, '**', name];
  const joined = path.join(...parts);
  // A star in the name of the project's own folder is no wildcard.
  let own = 0;
  while (own < projectDir.length && joined[own] === projectDir[own]) own++;
  own = joined[own] === path.sep ? own : joined.lastIndexOf(path.sep, own);
  return joined.slice(0, own).replace(/[[?*]/g, '[$&]') + joined.slice(own).replace(/[[?]/g, '[$&]');
}
