import { randomUUID } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import { QueryError } from '../warehouse.js';
import type { Column, QueryResult, RelationName, RelationType, SchemaName, Session, TextRow } from '../warehouse.js';
import { relation, temporary } from './dialect.js';
import { queryError } from './errors.js';
import { literal } from './quoting.js';
import { toQueryResult } from './results.js';

const sameName = (column: string, name: string): string => `lower(${column}) = lower(${literal(name)})`;

export class DuckDbSession implements Session {
  constructor(private readonly connection: DuckDBConnection) {}

  async query(sql: string): Promise<QueryResult> {
    try {
      return toQueryResult(await this.connection.runAndReadAll(sql));
    } catch (error) {
      throw queryError(error, sql);
    }
  }

  async execute(sql: string): Promise<number | undefined> {
    const { columns, rows } = await this.query(sql);
    const count = columns[0]?.name === 'Count' ? rows[0]?.[0] : undefined;
    return typeof count === 'bigint' ? Number(count) : undefined;
  }

  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.query('begin');
    try {
      const result = await work();
      await this.query('commit');
      return result;
    } catch (error) {
      // A failed commit has already rolled back, and the first error is the one to report.
      await this.query('rollback').catch(() => undefined);
      throw error;
    }
  }

  async listRelations({
    database,
    schema,
  }: SchemaName): Promise<{ identifier: string; type: RelationType }[] | undefined> {
    const here = `${sameName('database_name', database)} and ${sameName('schema_name', schema)}`;
    const { rows } = await this.query(
      `select table_name, 'table' from duckdb_tables() where ${here}
       union all select view_name, 'view' from duckdb_views() where ${here}
       union all select null, 'schema' from duckdb_schemas() where ${here}`,
    );
    if (rows.length === 0) return undefined;
    return rows.flatMap(([name, type]) =>
      type === 'table' || type === 'view' ? [{ identifier: String(name), type }] : [],
    );
  }

  async listColumns(name: RelationName): Promise<Column[]> {
    // Asked of the catalog and not with DESCRIBE, whose failure on a missing relation would abort a transaction.
    const database = name.database || (name.schema ? '' : 'temp');
    const { rows } = await this.query(
      `select column_name, data_type from duckdb_columns()
       where ${database ? sameName('database_name', database) : 'database_name = current_database()'}
         and ${sameName('schema_name', name.schema || 'main')} and ${sameName('table_name', name.identifier)}
       order by column_index`,
    );
    return rows.map(([column, type]) => ({ name: String(column), type: String(type) }));
  }

  async load(name: RelationName, columns: readonly Column[], rows: AsyncIterable<TextRow>): Promise<number> {
    const landing = temporary(`terrace_load_${randomUUID().replaceAll('-', '')}`);
    await this.query(`create temporary table ${relation(landing)} (${columns.map((_, i) => `c${i} text`).join(', ')})`);
    const appender = await this.connection.createAppender(landing.identifier, 'main', 'temp');
    try {
      for await (const row of rows) {
        for (const text of row) {
          if (text === null) appender.appendNull();
          else appender.appendVarchar(text);
        }
        appender.endRow();
      }
    } finally {
      appender.closeSync();
    }
    const insert = `insert into ${relation(name)} select ${columns.map((c, i) => `cast(c${i} as ${c.type})`).join(', ')}`;
    const count = await this.execute(`${insert} from ${relation(landing)}`).catch((error: unknown) => {
      if (!(error instanceof QueryError)) throw error;
      const named = error.message.replace(/(?<=source column )c(\d+)/, (_, i: string) => columns[Number(i)]?.name ?? i);
      throw new QueryError(named, error.sql, undefined);
    });
    await this.query(`drop table ${relation(landing)}`);
    return count ?? 0;
  }

  close(): Promise<void> {
    this.connection.closeSync();
    return Promise.resolve();
  }
}
