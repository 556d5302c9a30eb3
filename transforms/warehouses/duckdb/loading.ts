import { randomUUID } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import { QueryError, type Column, type RelationName, type Session, type TextRow } from '../warehouse.js';
import { relation, temporary } from './naming.js';

/** What has landed is held in memory. A whole row group can go straight to the database's file. */
const BATCH = { rows: 122_880, characters: 32_000_000 };

interface Load {
  readonly name: RelationName;
  readonly columns: readonly Column[];
  readonly rows: AsyncIterable<TextRow>;
}

/** Rows land as text in a temporary table, from which DuckDB casts them, a batch at a time. */
export async function loadRows(
  session: Pick<Session, 'query' | 'execute'>,
  connection: DuckDBConnection,
  { name, columns, rows }: Load,
): Promise<number> {
  const landing = temporary(`terrace_load_${randomUUID().replaceAll('-', '')}`);
  const casts = columns.map(({ type }, index) => `cast(c${index} as ${type})`);
  const source = rows[Symbol.asyncIterator]();
  let count = 0;
  try {
    for (let hasMore = true; hasMore;) {
      await session.query(
        `create temporary table ${relation(landing)} (${columns.map((_, i) => `c${i} text`).join(', ')})`,
      );
      hasMore = await land(connection, landing, source);
      count +=
        (await session.execute(`insert into ${relation(name)} select ${casts.join(', ')} from ${relation(landing)}`)) ??
        0;
      await session.query(`drop table ${relation(landing)}`);
    }
  } catch (error) {
    await source.return?.();
    if (!(error instanceof QueryError)) throw error;
    const named = error.message.replace(/(?<=source column )c(\d+)/, (_, i: string) => columns[Number(i)]?.name ?? i);
    throw new QueryError(named, error.sql, undefined);
  }
  return count;
}

/** Returns whether the batch filled up before the rows ran out. */
async function land(
  connection: DuckDBConnection,
  table: RelationName,
  source: AsyncIterator<TextRow>,
): Promise<boolean> {
  const appender = await connection.createAppender(table.identifier, 'main', 'temp');
  try {
    for (let [rows, characters] = [0, 0]; rows < BATCH.rows && characters < BATCH.characters; rows++) {
      const next = await source.next();
      if (next.done) return false;
      for (const text of next.value) {
        if (text === null) appender.appendNull();
        else appender.appendVarchar(text);
        characters += text?.length ?? 0;
      }
      appender.endRow();
    }
    return true;
  } finally {
    appender.closeSync();
  }
}
