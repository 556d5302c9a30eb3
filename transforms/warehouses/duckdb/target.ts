import { existsSync } from 'node:fs';
import path from 'node:path';
import { didYouMean } from '../../diagnostics/suggest.js';
import type { TargetFields, Warehouse } from '../warehouse.js';
import type { DuckDbSettings, Setup } from './connection.js';
import { duckDbDialect } from './dialect.js';
import { literal, quote } from './quoting.js';

const FIELDS = [
  ...['type', 'threads', 'path', 'database', 'schema', 'extensions', 'settings', 'config_options', 'attach'],
  ...['secrets', 'external_root'],
];
/** They tune how dbt-duckdb connects, and change no result. */
const WITHOUT_EFFECT = ['keep_open', 'retries', 'disable_transactions'];
const CREDENTIAL = /secret|password|token|key|connection_string/i;
const IN_MEMORY = ':memory:';

const isRemote = (given: string): boolean => /^[a-z][a-z\d]+:/i.test(given);

export function configureDuckDb(fields: TargetFields): Warehouse {
  for (const name of fields.names().filter((key) => !FIELDS.includes(key) && !WITHOUT_EFFECT.includes(key))) {
    // dbt reads past a field that it does not know. With a misspelt 'path', it would build in memory and keep nothing.
    const slip = didYouMean(
      name,
      FIELDS.filter((field) => !fields.names().includes(field)),
    );
    const message = `Terrace does not support '${name}' in a DuckDB target.`;
    const fault = fields.error(name, message, slip ?? `Remove it. The fields are ${FIELDS.join(', ')}.`);
    if (name === 'remote' || slip === "Did you mean 'path'?") throw fault;
    fields.warn(fault);
  }
  const given = fields.text('path') ?? IN_MEMORY;
  if (given === '' || isRemote(given)) {
    throw fields.error('path', "'path' must name a local DuckDB file.", `Give a file's path, or '${IN_MEMORY}'.`);
  }
  const attached = fields.items('attach').map(attachment);
  const own = given === IN_MEMORY ? 'memory' : databaseName(given);
  const database = fields.text('database') ?? own;
  if (database !== own && !attached.some(({ alias }) => alias === database)) {
    throw fields.error('database', `DuckDB names this database '${own}', after its file.`, "Remove 'database'.");
  }
  const settings: DuckDbSettings = {
    file: given === IN_MEMORY ? undefined : path.resolve(fields.projectDir, given),
    name: own,
    projectDir: fields.projectDir,
    extensions: fields.items('extensions').map((item) => ({ name: item.required('name'), repo: item.text('repo') })),
    startOptions: fields.textMap('config_options'),
    sessionOptions: fields.textMap('settings'),
    setup: [...fields.items('secrets').map(secret), ...attached],
  };
  const externalRoot = fields.text('external_root');
  return {
    type: 'duckdb',
    database,
    schema: fields.text('schema') ?? 'main',
    publicFields: { path: given, ...(externalRoot && { external_root: externalRoot }) },
    behaviour: Object.fromEntries(
      Object.entries({ ...settings.startOptions, ...settings.sessionOptions }).filter(
        ([name]) => !CREDENTIAL.test(name),
      ),
    ),
    ambient() {
      const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
      const isSet = Object.keys(settings.sessionOptions).some((name) => name.toLowerCase() === 'timezone');
      return { ...(!isSet && timeZone !== 'UTC' && { TimeZone: timeZone }) };
    },
    soleWriterOf: settings.file,
    dialect: duckDbDialect(fields.projectDir, externalRoot, settings.file),
    connect: async (purpose) => (await import('./connection.js')).connect(settings, purpose),
  };
}

function attachment(item: TargetFields): Setup & { alias: string } {
  const given = item.required('path');
  const type = item.text('type');
  const isFile =
    given !== IN_MEMORY && !isRemote(given) && [undefined, 'duckdb', 'sqlite'].includes(type?.toLowerCase());
  const alias = item.text('alias') ?? databaseName(given);
  const fields = item.textMap();
  const options = Object.entries({
    type,
    secret: fields.secret,
    read_only: fields.read_only,
    ...item.textMap('options'),
  })
    .filter(([, value]) => value !== undefined && value !== 'False')
    .map(([name, value = '']) => (value === 'True' ? name : `${name} ${/^\w+$/.test(value) ? value : literal(value)}`));
  const source = isFile ? path.resolve(item.projectDir, given) : given;
  const attach = (from: string, how: readonly string[]): string =>
    `attach if not exists ${literal(from)} as ${quote(alias)}${how.length > 0 ? ` (${how.join(', ')})` : ''}`;
  const sql: Setup['sql'] = (purpose) => {
    if (purpose !== 'inspect' || options.includes('read_only')) return attach(source, options);
    const isEmpty = given === IN_MEMORY || (isFile && !existsSync(source));
    return isEmpty ? attach(IN_MEMORY, ['read_write']) : attach(source, [...options, 'read_only']);
  };
  return { alias, sql, title: `attach the database ${alias}`, hidden: isFile ? [] : [given] };
}

function secret(item: TargetFields, position: number): Setup {
  const { name = `terrace_secret_${position}`, persistent, scope, ...fields } = item.textMap();
  const options = Object.entries(fields).map(
    ([key, value]) => `${quote(key)} ${/^(True|False)$/.test(value) ? value : literal(value)}`,
  );
  if (scope !== undefined) options.push(`scope (${item.texts('scope').map(literal).join(', ')})`);
  const sql: Setup['sql'] = (purpose) =>
    `create or replace ${persistent === 'True' && purpose !== 'inspect' ? 'persistent ' : ''}secret ${quote(name)} (${options.join(', ')})`;
  const hidden = Object.entries(fields).flatMap(([key, value]) => (CREDENTIAL.test(key) ? [value] : []));
  return { sql, title: `make the secret ${name}`, hidden };
}

/** DuckDB takes the file's name up to its first dot, and steers clear of its own catalogs' names. */
function databaseName(file: string): string {
  const name = path.basename(file).split('.').find(Boolean) ?? file;
  return ['main', 'temp', 'system'].includes(name) ? `${name}_db` : name;
}
