import type { DuckDBConnection } from '@duckdb/node-api';
import { describedIn } from '../standard/described.js';
import type {
  Column,
  DescribedRelation,
  QueryResult,
  RelationName,
  RelationType,
  SchemaName,
  Session,
  TextRow,
} from '../warehouse.js';
import { queryError } from './errors.js';
import { loadRows } from './loading.js';
import { literal } from './quoting.js';
import { toQueryResult } from './results.js';
import { DuckDbTracking } from './tracking.js';

const sameName = (column: string, name: string): string => `lower(${column}) = lower(${literal(name)})`;

/** A name with no schema is that of a temporary table. */
function inSchema({ database, schema }: SchemaName): string {
  const inDatabase =
    database || !schema ? sameName('database_name', database || 'temp') : 'database_name = current_database()';
  return `${inDatabase} and ${sameName('schema_name', schema || 'main')}`;
}

const ANOTHER_QUERY = /;\s*((--.*\n|\/\*[^]*?\*\/)\s*)*(select|with|from|show|describe|\()/i;
const NO_TRANSACTION = /cannot (commit|rollback) - no transaction is active/;
const ENDS_TRANSACTION = /\b(commit|rollback|end)[\s;]*$/i;

export class DuckDbSession implements Session {
  readonly tracking = new DuckDbTracking(this);
  readonly upkeep = {};
  private hasBegun = false;

  constructor(private readonly connection: DuckDBConnection) {}

  async query(sql: string): Promise<QueryResult> {
    try {
      // Given values, even none, the driver answers with the last statement's rows, and otherwise with the first's.
      const result = toQueryResult(await this.connection.runAndReadAll(sql, ANOTHER_QUERY.test(sql) ? [] : undefined));
      const count = result.columns[0]?.name === 'Count' ? result.rows[0]?.[0] : undefined;
      return typeof count === 'bigint' ? { ...result, written: Number(count) } : result;
    } catch (error) {
      const fault = queryError(error, sql);
      // SQL written for dbt may end a transaction that only dbt would have begun.
      if (NO_TRANSACTION.test(fault.message) && ENDS_TRANSACTION.test(sql)) return { columns: [], rows: [] };
      throw fault;
    }
  }

  async execute(sql: string): Promise<number | undefined> {
    return (await this.query(sql)).written;
  }

  async begin(): Promise<void> {
    if (!this.hasBegun) await this.query('begin');
    this.hasBegun = true;
  }

  async commit(): Promise<void> {
    this.hasBegun = false;
    await this.query('commit');
  }

  async rollback(): Promise<void> {
    this.hasBegun = false;
    await this.query('rollback');
  }

  async listRelations(
    name: SchemaName,
    only?: string,
  ): Promise<{ identifier: string; type: RelationType }[] | undefined> {
    const here = inSchema(name);
    const named = (column: string): string => (only === undefined ? here : `${here} and ${sameName(column, only)}`);
    const { rows } = await this.query(
      `select table_name, 'table' from duckdb_tables() where ${named('table_name')}
       union all select view_name, 'view' from duckdb_views() where ${named('view_name')}
       union all select null, 'schema' from duckdb_schemas() where ${here}`,
    );
    if (rows.length === 0) return undefined;
    return rows.flatMap(([name, type]) =>
      type === 'table' || type === 'view' ? [{ identifier: String(name), type }] : [],
    );
  }

  async listColumns(name: RelationName): Promise<Column[]> {
    // Asked of the catalog and not with DESCRIBE, whose failure on a missing relation would abort a transaction.
    const { rows } = await this.query(
      `select column_name, data_type from duckdb_columns()
       where ${inSchema(name)} and ${sameName('table_name', name.identifier)} order by column_index`,
    );
    return rows.map(([column, type]) => ({ name: String(column), type: String(type) }));
  }

  async describeSchema(name: SchemaName): Promise<DescribedRelation[]> {
    const here = inSchema(name);
    const { rows } = await this.query(
      `select database_name, schema_name, table_name, r.kind, r.comment, column_name, data_type, c.comment
       from (select * from duckdb_columns() where ${here}) c
       join (select table_name, 'BASE TABLE' as kind, comment from duckdb_tables() where ${here}
             union all select view_name, 'VIEW', comment from duckdb_views() where ${here}) r using (table_name)
       order by table_name, column_index`,
    );
    return describedIn(rows);
  }

  async listReferrers(name: RelationName): Promise<RelationName[]> {
    const { rows } = await this.query(
      `select distinct table_name from duckdb_constraints()
       where ${inSchema(name)} and ${sameName('referenced_table', name.identifier)} and not ${sameName('table_name', name.identifier)}`,
    );
    return rows.map(([identifier]) => ({
      ...name,
      identifier: String(identifier),
      quoting: { ...name.quoting, identifier: true },
    }));
  }

  async describe(select: string): Promise<Column[]> {
    const { rows } = await this.query(`describe select * from (\n${select}\n)`);
    return rows.map(([column, type]) => ({ name: String(column), type: String(type) }));
  }

  load(name: RelationName, columns: readonly Column[], rows: AsyncIterable<TextRow>): Promise<number> {
    return loadRows(this, this.connection, { name, columns, rows });
  }

  cancel(): void {
    this.connection.interrupt();
  }

  close(): Promise<void> {
    this.connection.closeSync();
    return Promise.resolve();
  }
}
