import type { ExternalTable } from '../external-table.js';
import type { Listing, LocalLake } from '../local-lake.js';
import type { Session } from '../warehouse.js';
import { declaredPatterns, patternsOf, selectFromFiles } from './external-table.js';
import { inspectParquet, type Ask } from './parquet.js';
import { literal } from './quoting.js';
import { externalType, valueType } from './types.js';

/** What stands between a caller and DuckDB. */
export interface LakeTerms {
  table(declared: ExternalTable): ExternalTable;
  type(declared: string): string;
  query(duckDbSql: string): string;
}

const AS_GIVEN: LakeTerms = { table: (table) => table, type: (type) => type, query: (sql) => sql };

/** `database` is the path of its file. */
export function localLake(projectDir: string, database: string | undefined, terms = AS_GIVEN): LocalLake {
  const asking =
    (session: Pick<Session, 'query'>): Ask =>
    async (sql) =>
      (await session.query(terms.query(sql))).rows.map((row) => row.map(String));
  return {
    store: database && `${database}.lake`,
    valueType: (declared) => valueType(externalType(terms.type(declared))),
    select: (table, departures) => terms.query(selectFromFiles(terms.table(table), projectDir, departures)),
    list: (session, table) => list(asking(session), terms.table(table), projectDir),
    async guessColumns(session, table, files) {
      const select = selectFromFiles(terms.table(table), projectDir, { files, columns: [] });
      const rows = await asking(session)(`select column_name, column_type from (describe ${select})`);
      return rows.map(([name = '', type = '']) => ({ name, type, value: valueType(type) }));
    },
    inspectParquet: (session, table, files) => inspectParquet(asking(session), terms.table(table), files),
    async viewsWith(session, text) {
      return (await asking(session)(`select sql from duckdb_views() where contains(sql, ${literal(text)})`)).flat();
    },
  };
}

async function list(ask: Ask, table: ExternalTable, projectDir: string): Promise<Listing[]> {
  const matches = async (pattern = ''): Promise<string[]> =>
    (await ask(`select file from glob(${literal(pattern)})`)).flat().sort();
  const [wide, narrow] = [patternsOf(table, projectDir), declaredPatterns(table, projectDir)];
  const listings: Listing[] = [];
  for (const [index, location] of table.locations.entries()) {
    const files = await matches(wide[index]);
    listings.push({ location, files, declared: wide[index] === narrow[index] ? files : await matches(narrow[index]) });
  }
  return listings;
}
