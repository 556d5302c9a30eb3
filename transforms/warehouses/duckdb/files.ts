import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import type { FileExport, FileStatements } from '../dialect.js';
import type { Column, RelationName } from '../warehouse.js';
import { patternsOf, selectFromFiles } from './external-table.js';
import { localLake } from './local-lake.js';
import { relation } from './naming.js';
import { literal, quote } from './quoting.js';

const READ_DEFAULTS: Readonly<Record<string, Record<string, string>>> = {
  parquet: { union_by_name: 'false' },
  csv: { auto_detect: 'true' },
  json: { auto_detect: 'true' },
};

/** `externalRoot` is where the `external` materialization writes a model that names no location. */
export function duckDbFiles(projectDir: string, externalRoot: string, database?: string): FileStatements {
  return {
    selectFromFiles: (table) => selectFromFiles(table, projectDir),
    patternsOf: (table) => patternsOf(table, projectDir),
    lake: localLake(projectDir, database),
    patternsIn,
    // A call such as read_csv(...), a query or a text in quotes is SQL already.
    readLocation: (location) => (location.includes('(') || location.startsWith("'") ? location : literal(location)),
    exportTo: (name, table, columns, config) =>
      exportTo(table, columns, config, `${externalRoot}/${name.identifier}`, projectDir),
  };
}

const TEXT = /(?:'[^']*')+/g;
const READER = /^(?:read_(?:csv|parquet|json|ndjson)(?:_auto)?|parquet_scan)\(\s*('|\[[\s',]+\])\s*(?:,[^()]*)?\)$/i;

function patternsIn(sql: string): string[] | undefined {
  const outline = sql.trim().replace(TEXT, "'");
  const files = outline === "'" ? outline : READER.exec(outline)?.[1];
  const texts = [...sql.matchAll(TEXT)].map(([text]) => text.slice(1, -1).replaceAll("''", "'"));
  return files === undefined ? undefined : texts.slice(0, files.split("'").length - 1);
}

function exportTo(
  table: RelationName,
  columns: readonly Column[],
  config: FileExport,
  stem: string,
  projectDir: string,
): { write: string[]; read: string } {
  const given = Object.fromEntries(Object.entries(config.options).map(([key, value]) => [key.toLowerCase(), value]));
  const extension = path
    .extname(config.location ?? '')
    .slice(1)
    .toLowerCase();
  const format = (
    config.format ??
    given.format ??
    (extension in READ_DEFAULTS ? extension : given.delimiter ? 'csv' : 'parquet')
  ).toLowerCase();
  const defaults = READ_DEFAULTS[format];
  if (!defaults)
    throw new TerraceError('project', `'${format}' is not a format to write.`, { remedy: 'Use parquet, csv or json.' });

  const levels = given.partition_by?.split(',').length ?? Number('per_thread_output' in given) - 1;
  const written = config.location ?? (levels < 0 ? `${stem}.${format}` : stem);
  const final = /^[a-z][a-z\d]+:\/\//i.test(written) ? written : path.resolve(projectDir, written);
  const location = config.aside === undefined ? final : path.join(config.aside, path.basename(final));
  const options = Object.entries({ ...(format === 'csv' && { header: 'true' }), ...given, format }).map(
    ([key, value]) => {
      if (key === 'partition_by') return `${key} (${value.replace(/^\((.*)\)$/s, '$1')})`;
      return `${key} ${['delimiter', 'quote', 'escape', 'null'].includes(key) && !/^'.+'$/s.test(value) ? literal(value) : value}`;
    },
  );
  const reading = {
    ...defaults,
    ...(given.delimiter && { delim: literal(given.delimiter) }),
    ...config.readOptions[format],
  };
  const files = levels < 0 ? location : `${location}${'/*'.repeat(levels)}/*.${format}`;
  const source = relation(table);
  // A file with no rows may not keep its columns, so an empty table is written with one row of nulls, which reading leaves out.
  const isReal = columns.map(({ name }) => `${quote(name)} is not null`).join(' or ');
  const from = `read_${format}(${[literal(files), ...Object.entries(reading).map((pair) => pair.join(' = '))].join(', ')})`;
  return {
    write: [
      ...(config.isEmpty ? [`insert into ${source} default values`] : []),
      `copy ${source} to ${literal(location)} (${options.join(', ')})`,
    ],
    read: `select * from ${from}${config.isEmpty ? ` where ${isReal}` : ''}`,
  };
}
