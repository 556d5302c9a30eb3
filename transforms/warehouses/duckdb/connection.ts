import { existsSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import { patternsOf } from '../../diagnostics/secret-forms.js';
import { MASK } from '../../diagnostics/secrets.js';
import { BusyError, type Connection, type Purpose, type Session } from '../warehouse.js';
import { literal, quote } from './quoting.js';
import { DuckDbSession } from './session.js';

const IS_LOCKED = /\block\b/i;

export interface DuckDbSettings {
  /** Undefined for a database in memory. */
  readonly file: string | undefined;
  /** What DuckDB calls that database. */
  readonly name: string;
  /** Where a relative path in a query is looked for, if it is not under the current folder. */
  readonly projectDir: string;
  readonly extensions: readonly { readonly name: string; readonly repo: string | undefined }[];
  readonly startOptions: Readonly<Record<string, string>>;
  readonly sessionOptions: Readonly<Record<string, string>>;
  readonly setup: readonly Setup[];
}

/** A statement that runs once. An error says what it was for, and repeats none of its `hidden` texts. */
export interface Setup {
  readonly sql: (purpose: Purpose) => string;
  readonly title: string;
  readonly hidden: readonly string[];
}

export async function connect(settings: DuckDbSettings, purpose: Purpose): Promise<Connection> {
  const { file, name } = settings;
  if (purpose === 'build' && file !== undefined && path.dirname(file).includes('?')) {
    throw new TerraceError(
      'database',
      `DuckDB cannot write ${file}, as it takes the ? for the start of a URL's query.`,
      {
        remedy: "Rename that folder, or give the target a 'path' outside it.",
      },
    );
  }
  const isMissing = purpose === 'inspect' && (file === undefined || !existsSync(file));
  const reader = { ...settings, startOptions: { ...settings.startOptions, access_mode: 'read_only' } };
  // Another program may be reading the file, which leaves room only for readers, or this one writing it.
  const [first, second] = {
    build: [settings] as const,
    read: [settings, reader] as const,
    inspect: isMissing ? ([{ ...settings, file: undefined }] as const) : ([reader, settings] as const),
  }[purpose];
  const instance = await open(first).catch((error: unknown) => {
    if (!second) throw error;
    return open(second).catch(() => Promise.reject(error as Error));
  });
  const standIn = isMissing && `attach if not exists ':memory:' as ${quote(name)}; use ${quote(name)}`;
  let ready: Promise<void> | undefined;
  return {
    async openSession(): Promise<Session> {
      const session = new DuckDbSession(await instance.connect());
      try {
        if (standIn) await session.query(standIn);
        await prepare(session, settings);
      } catch (error) {
        await session.close();
        throw new TerraceError('database', messageOf(error), {
          remedy: "Check the target's 'extensions' and 'settings'.",
        });
      }
      await (ready ??= setUp(session, settings, purpose)).catch(async (error: unknown) => {
        await session.close();
        throw error;
      });
      return session;
    },
    close(): Promise<void> {
      instance.closeSync();
      return Promise.resolve();
    },
  };
}

async function open({ file, startOptions }: DuckDbSettings): Promise<DuckDBInstance> {
  try {
    if (!file) return await DuckDBInstance.create(undefined, { ...startOptions });
    mkdirSync(path.dirname(file), { recursive: true });
    // The file's lock does not keep out this same process, where a second instance would overwrite the first's work.
    return await DuckDBInstance.fromCache(file, { ...startOptions });
  } catch (error) {
    const cause = messageOf(error);
    const Fault = IS_LOCKED.test(cause) ? BusyError : TerraceError;
    throw new Fault('database', `Cannot open ${file ?? 'a DuckDB database in memory'}: ${cause}`, {
      remedy: remedyFor(cause),
    });
  }
}

function remedyFor(cause: string): string {
  if (IS_LOCKED.test(cause))
    return 'DuckDB lets one program write to a file at a time. Close the other one and try again.';
  if (!/version number|newer version/i.test(cause)) return "Check the target's 'path' and 'config_options'.";
  return "Copy it once to the older format, with the DuckDB that wrote it: attach '<file>' as newer; attach '<copy>' as older (storage_version 'v1.5.0'); copy from database newer to older.";
}

async function prepare(session: Session, { extensions, sessionOptions, projectDir }: DuckDbSettings): Promise<void> {
  await session.query(`set errors_as_json = true; set file_search_path = ${literal(projectDir)}`);
  for (const { name, repo } of extensions) {
    // Installing reaches the network, so it is tried only for an extension that is neither built in nor on disk.
    const from = repo === undefined ? '' : ` from ${/^\w+$/.test(repo) ? repo : literal(repo)}`;
    const load = `load ${literal(name)}`;
    await session.query(load).catch(() => session.query(`install ${literal(name)}${from}; ${load}`));
  }
  for (const [name, value] of Object.entries(sessionOptions))
    await session.query(`set ${quote(name)} = ${literal(value)}`);
}

async function setUp(session: Session, { setup }: DuckDbSettings, purpose: Purpose): Promise<void> {
  for (const { sql, title, hidden } of setup) {
    await session.query(sql(purpose)).catch((error: unknown) => {
      const cause = hidden
        .filter((secret) => secret.trim() !== '')
        .flatMap(patternsOf)
        .reduce((text, pattern) => text.replace(pattern, MASK), messageOf(error));
      throw new TerraceError('database', `Cannot ${title}: ${cause}`, {
        remedy: "Check the target's 'attach' and 'secrets'.",
      });
    });
  }
}
