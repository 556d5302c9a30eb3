import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { QUOTE_ALL } from '../names.js';
import type { Tracking } from '../staging.js';
import type { RelationName, SchemaName, Session } from '../warehouse.js';
import { relation } from './naming.js';
import { literal, quote } from './quoting.js';
import { lastingText } from './view-text.js';

const COUNTS_PER_QUERY = 100;
/** Of other types, unlike values can have one hash: an empty list and a null one, or 0 and -1 in 128 bits. */
const HASHED_WHOLE =
  /^(BOOLEAN|U?(TINYINT|SMALLINT|INTEGER|BIGINT)|FLOAT|DOUBLE|DECIMAL\((\d|1[0-8]),\d+\)|VARCHAR|BLOB|DATE|TIMESTAMP[\w ]*)$/;
const VIEW_HEAD = /^CREATE VIEW (?:"[^"]*"|[^\s"])+/;

const keyOf = (...parts: readonly unknown[]): string => parts.join('\0').toLowerCase();

/** DuckDB keeps no time of change, so what it can say comes from the definitions and rows themselves. */
export class DuckDbTracking implements Tracking {
  constructor(private readonly session: Pick<Session, 'query' | 'listColumns'>) {}

  async stamps(names: readonly RelationName[]): Promise<(string | undefined)[]> {
    if (names.length === 0) return [];
    const databases = [...new Set(names.map(({ database }) => literal(database.toLowerCase())))].join(', ');
    const here = `lower(database_name) in (${databases})`;
    const { rows } = await this.session.query(
      `select database_name, schema_name, view_name, sql, false from duckdb_views() where ${here} and not internal
       union all
       select database_name, schema_name, table_name, string_agg(column_name || ' ' || data_type order by column_index), true
       from duckdb_columns() semi join duckdb_tables() using (database_name, table_oid) where ${here} group by all`,
    );
    const shapes = new Map(
      rows.map(([database, schema, name, definition, isTable]) => {
        const text = isTable ? String(definition) : lastingText(String(definition));
        return [keyOf(database, schema, name), { text: createHash('sha256').update(text).digest('hex'), isTable }];
      }),
    );
    const found = names.map((name) => ({ name, ...shapes.get(keyOf(name.database, name.schema, name.identifier)) }));
    const tables = found.filter(({ isTable }) => isTable === true);
    for (let start = 0; start < tables.length; start += COUNTS_PER_QUERY) {
      const some = tables.slice(start, start + COUNTS_PER_QUERY);
      const counts = some.map(({ name }, index) => `select ${index}, count(*) from ${relation(name)}`);
      for (const [index, count] of (await this.session.query(counts.join(' union all '))).rows) {
        const table = some[Number(index)];
        if (table) table.text = `${table.text ?? ''} ${String(count)}`;
      }
    }
    return found.map(({ text }) => text);
  }

  /** A view could read anything, and a table of an attached server would have to be fetched whole. */
  async dataVersion(name: RelationName): Promise<string | undefined> {
    const { rows } = await this.session.query(
      `from duckdb_tables() join duckdb_databases() using (database_name) select 1 where type = 'duckdb'
       and lower(concat_ws(chr(1), database_name, schema_name, table_name))
         = lower(${literal([name.database, name.schema, name.identifier].join('\x01'))})`,
    );
    if (rows.length === 0) return undefined;
    const columns = await this.session.listColumns(name);
    const values = columns.map(({ name: column, type }) => quote(column) + (HASHED_WHOLE.test(type) ? '' : '::text'));
    const sum = await this.session.query(
      `select count(*), sum(hash(hash(${values.join(', ')})))::text from ${relation(name)}`,
    );
    return JSON.stringify([columns, sum.rows.map((row) => row.map(String))]);
  }

  async filesVersion(patterns: readonly string[]): Promise<string | undefined> {
    if (patterns.some((pattern) => /^[a-z][a-z\d]+:\/\//i.test(pattern))) return undefined;
    const { rows } = await this.session.query(`from glob([${patterns.map(literal).join(', ')}]) order by all`);
    if (rows.length === 0) return undefined;
    const files = rows.map(([file]) => {
      // A copy can keep its original's size and time of modification, but not its time of change.
      const found = statSync(String(file), { bigint: true, throwIfNoEntry: false });
      return [file, found?.size, found?.mtimeNs, found?.ctimeNs].join(' ');
    });
    return files.join('\n');
  }

  async listFunctions(): Promise<string[]> {
    const { rows } = await this.session.query(
      'select distinct function_name from duckdb_functions() where not internal',
    );
    return rows.map(([name]) => String(name));
  }

  async listDefinitions(): Promise<{ name: string; sql: string }[]> {
    const { rows } = await this.session.query(
      `select function_name, macro_definition from duckdb_functions() where not internal
       union all select view_name, sql from duckdb_views() where not internal`,
    );
    return rows.map(([name, sql]) => ({ name: String(name), sql: String(sql) }));
  }

  async listDefaults(name: RelationName): Promise<{ column: string; sql: string }[]> {
    const { rows } = await this.session.query(
      `select column_name, "default" from (describe ${relation(name)}) where "default" is not null`,
    );
    return rows.map(([column, sql]) => ({ column: String(column), sql: String(sql) }));
  }

  async listViewsOver(schemas: readonly SchemaName[]): Promise<{ name: RelationName; statement: string }[]> {
    const names = `[${schemas.map(({ schema }) => literal(schema)).join(', ')}]`;
    const { rows } = await this.session.query(
      `select database_name, schema_name, view_name, sql from duckdb_views()
       where schema_name not in ${names} and list_bool_or([contains(sql, name) for name in ${names}])`,
    );
    return rows.map((row) => {
      const [database = '', schema = '', identifier = '', sql = ''] = row.map(String);
      const name = { database, schema, identifier, quoting: QUOTE_ALL };
      return { name, statement: sql.replace(VIEW_HEAD, () => `create or replace view ${relation(name)}`) };
    });
  }
}
