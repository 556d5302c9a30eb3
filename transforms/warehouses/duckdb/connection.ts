import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import type { Connection, Purpose, Session } from '../warehouse.js';
import { literal, quote } from './quoting.js';
import { DuckDbSession } from './session.js';

export interface DuckDbSettings {
  /** Undefined for a database in memory. */
  readonly file: string | undefined;
  readonly extensions: readonly string[];
  readonly startOptions: Readonly<Record<string, string>>;
  readonly sessionOptions: Readonly<Record<string, string>>;
}

export async function connect(settings: DuckDbSettings, purpose: Purpose): Promise<Connection> {
  const instance = await open(settings).catch((error: unknown) => {
    if (purpose === 'build') throw error;
    // Another program may be reading the file, which leaves room only for readers.
    const startOptions = { ...settings.startOptions, access_mode: 'read_only' };
    return open({ ...settings, startOptions }).catch(() => Promise.reject(error as Error));
  });
  return {
    async openSession(): Promise<Session> {
      const session = new DuckDbSession(await instance.connect());
      try {
        await prepare(session, settings);
      } catch (error) {
        await session.close();
        throw new TerraceError('database', messageOf(error), {
          remedy: "Check the target's 'extensions' and 'settings'.",
        });
      }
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
    throw new TerraceError('database', `Cannot open ${file ?? 'a DuckDB database in memory'}: ${cause}`, {
      remedy: /\block\b/i.test(cause)
        ? 'DuckDB lets one program write to a file at a time. Close the other one and try again.'
        : "Check the target's 'path' and 'config_options'.",
    });
  }
}

async function prepare(session: Session, { extensions, sessionOptions }: DuckDbSettings): Promise<void> {
  await session.query('set errors_as_json = true');
  for (const extension of extensions) {
    // Installing reaches the network, so it is tried only for an extension that is neither built in nor on disk.
    const name = literal(extension);
    await session.query(`load ${name}`).catch(() => session.query(`install ${name}; load ${name}`));
  }
  for (const [name, value] of Object.entries(sessionOptions))
    await session.query(`set ${quote(name)} = ${literal(value)}`);
}
