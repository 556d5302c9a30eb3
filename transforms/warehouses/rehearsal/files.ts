import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import { literal } from '../bigquery/spelling.js';
import type { FileStatements } from '../dialect.js';
import { patternsOf, selectFromFiles } from '../duckdb/external-table.js';
import { localLake } from '../duckdb/local-lake.js';
import type { ExternalTable } from '../external-table.js';
import type { Column } from '../warehouse.js';
import { duckDbType } from './translation/type-names.js';

/** BigQuery has no SQL that reads local files, so DuckDB's travels as this function's argument. */
const CALL = /\bterrace_files\('((?:\\.|[^\\'])*)'\)/g;
export const FILES_DATASET = 'terrace_files';

/** `buckets` maps the start of a `gs://` address to a folder. */
export function rehearsedFiles(
  projectDir: string,
  buckets: Readonly<Record<string, string>>,
  database: string | undefined,
): FileStatements {
  const typed = (columns: readonly Column[]): Column[] =>
    columns.map(({ name, type }) => ({ name, type: duckDbType(type) }));
  const local = (table: ExternalTable): ExternalTable => ({
    ...table,
    locations: table.locations.map((location) => localPath(location, projectDir, buckets)),
    hivePrefix: table.hivePrefix && localPath(table.hivePrefix, projectDir, buckets),
    columns: typed(table.columns),
    partitions: typed(table.partitions),
  });
  const query = (sql: string): string => `select * from terrace_files(${literal(sql)})`;
  return {
    selectFromFiles: (table) => query(selectFromFiles(local(table), projectDir)),
    lake: localLake(projectDir, database, { table: local, type: duckDbType, query }),
    patternsOf: (table) => patternsOf(local(table), projectDir),
  };
}

function localPath(location: string, projectDir: string, buckets: Readonly<Record<string, string>>): string {
  if (!location.startsWith('gs://')) return location;
  const [match] = Object.entries(buckets)
    .map(([start, folder]) => [`gs://${start.replace(/^gs:\/\/|\/+$/g, '')}/`, folder] as const)
    .filter(([start]) => `${location}/`.startsWith(start))
    .sort(([a], [b]) => b.length - a.length);
  if (match) return path.join(path.resolve(projectDir, match[1]), location.slice(match[0].length));
  throw new TerraceError('project', `A rehearsal reads no bucket, and has no folder for ${location}.`, {
    remedy: `Add to the target: buckets: {${location.split('/')[2] ?? ''}: <a folder with copies of its files>}.`,
  });
}

/** Gives each such call a table's name, with DuckDB's query for it at that index. */
export function withFilesNamed(sql: string): { sql: string; queries: string[] } {
  const queries: string[] = [];
  const unescaped = (text: string): string =>
    text.replace(/\\(u[\da-f]{4}|.)/g, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : code === 'n' ? '\n' : code,
    );
  return {
    sql: sql.replace(CALL, (_, text: string) => `\`${FILES_DATASET}\`.\`${queries.push(unescaped(text)) - 1}\``),
    queries,
  };
}
