import path from 'node:path';
import { didYouMean } from '../../diagnostics/suggest.js';
import type { TargetFields, Warehouse } from '../warehouse.js';
import type { DuckDbSettings } from './connection.js';
import { duckDbDialect } from './dialect.js';

const FIELDS = ['type', 'threads', 'path', 'database', 'schema', 'extensions', 'settings', 'config_options'];
const CREDENTIAL = /secret|password|token|key|connection_string/i;
const IN_MEMORY = ':memory:';

export function configureDuckDb(fields: TargetFields): Warehouse {
  const unknown = fields.names().find((name) => !FIELDS.includes(name));
  if (unknown !== undefined) {
    const remedy = didYouMean(unknown, FIELDS) ?? `Remove it. The fields are ${FIELDS.join(', ')}.`;
    throw fields.error(unknown, `Terrace does not support '${unknown}' in a DuckDB target.`, remedy);
  }
  const given = fields.text('path') ?? IN_MEMORY;
  if (given === '' || /^[a-z][a-z\d]+:/i.test(given)) {
    throw fields.error('path', "'path' must name a local DuckDB file.", `Give a file's path, or '${IN_MEMORY}'.`);
  }
  const database = given === IN_MEMORY ? 'memory' : databaseName(given);
  if ((fields.text('database') ?? database) !== database) {
    throw fields.error('database', `DuckDB names this database '${database}', after its file.`, "Remove 'database'.");
  }
  const settings: DuckDbSettings = {
    file: given === IN_MEMORY ? undefined : path.resolve(fields.projectDir, given),
    extensions: fields.texts('extensions'),
    startOptions: fields.textMap('config_options'),
    sessionOptions: fields.textMap('settings'),
  };
  return {
    type: 'duckdb',
    database,
    schema: fields.text('schema') ?? 'main',
    publicFields: { path: given },
    behaviour: Object.fromEntries(
      Object.entries({ ...settings.startOptions, ...settings.sessionOptions }).filter(
        ([name]) => !CREDENTIAL.test(name),
      ),
    ),
    soleWriterOf: settings.file,
    dialect: duckDbDialect(fields.projectDir),
    connect: async (purpose) => (await import('./connection.js')).connect(settings, purpose),
  };
}

/** DuckDB takes the file's name up to its first dot, and steers clear of its own catalogs' names. */
function databaseName(file: string): string {
  const name = path.basename(file).split('.').find(Boolean) ?? file;
  return ['main', 'temp', 'system'].includes(name) ? `${name}_db` : name;
}
