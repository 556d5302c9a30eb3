import { nativeValue } from '../bigquery/seed-values.js';
import { duckDbDialect } from '../duckdb/dialect.js';
import { ForwardingSession } from '../forwarding-session.js';
import type { Tracking } from '../staging.js';
import type { Upkeep } from '../upkeep.js';
import {
  QueryError,
  type Column,
  type DescribedRelation,
  type QueryResult,
  type RelationName,
  type RelationType,
  type SchemaName,
  type Session,
  type TextRow,
} from '../warehouse.js';
import { contextOver } from './context.js';
import { withFilesNamed } from './files.js';
import type { Names } from './names.js';
import {
  bigQueryType,
  duckDbType,
  type Translation,
  type Translator,
  type Variable,
} from './translation/translator.js';

const DUCKDB = duckDbDialect('.');
const PAST_18_DECIMALS = /\.\d{18}0*[1-9]/;
const asBigQuery = <T extends Column>(column: T): T => ({ ...column, type: bigQueryType(column.type) });

/** Takes BigQuery's SQL, names and types, and has DuckDB do the work. */
export class RehearsalSession extends ForwardingSession {
  private readonly variables = new Map<string, Variable>();

  constructor(
    duckDb: Session,
    private readonly translator: Translator,
    private readonly names: Names,
    private readonly warn: (message: string) => void,
  ) {
    super(duckDb);
  }

  override get tracking(): Tracking {
    const {
      inner: { tracking },
      names,
    } = this;
    const none = (): Promise<never[]> => Promise.resolve([]);
    return {
      stamps: (relations) => tracking.stamps(relations.map((name) => names.local(name))),
      dataVersion: (name) => tracking.dataVersion(names.local(name)),
      filesVersion: (patterns) => tracking.filesVersion(patterns),
      // What DuckDB keeps of these is its own SQL.
      ...{ listFunctions: none, listDefinitions: none, listDefaults: none },
    };
  }

  override get upkeep(): Upkeep {
    return {
      retype: async (name, { name: column, type }) => {
        await this.inner.query(DUCKDB.retypeColumn(this.names.local(name), { name: column, type: duckDbType(type) }));
      },
      annotate: async (given, { relation, columns }) => {
        const name = this.names.local(given);
        const type = (await this.inner.listRelations(name, name.identifier))?.[0]?.type ?? 'table';
        const own = relation === undefined ? [] : [{ name: undefined, text: relation }];
        // A struct's fields can have no comments here.
        for (const note of [...own, ...columns.filter((column) => !column.name.includes('.'))])
          await this.inner.query(DUCKDB.comment(type, name, note.name, note.text));
      },
    };
  }

  async query(sql: string): Promise<QueryResult> {
    let result: QueryResult = { columns: [], rows: [] };
    for await (const { kind, statements, position } of this.translate(sql)) {
      if (kind === 'begin' || kind === 'commit' || kind === 'rollback') await this.inner[kind]();
      else for (const statement of statements) result = await this.run(statement, sql, position);
    }
    return result;
  }

  override async describe(select: string): Promise<Column[]> {
    let found: readonly Column[] = [];
    for await (const { columns = [] } of this.translate(select)) found = columns;
    return [...found];
  }

  override listRelations(
    schema: SchemaName,
    only?: string,
  ): Promise<{ identifier: string; type: RelationType }[] | undefined> {
    return this.inner.listRelations(this.names.local(schema), only);
  }

  override async describeSchema(name: SchemaName): Promise<DescribedRelation[]> {
    const found = await this.inner.describeSchema(this.names.local(name));
    return found.map((each) => ({
      ...each,
      database: name.database,
      schema: name.schema,
      columns: each.columns.map(asBigQuery),
    }));
  }

  /** Keys are not enforced, and so are not made. */
  override listReferrers(): Promise<RelationName[]> {
    return Promise.resolve([]);
  }

  override async listColumns(name: RelationName): Promise<Column[]> {
    return (await this.inner.listColumns(this.names.local(name))).map(asBigQuery);
  }

  override load(name: RelationName, columns: readonly Column[], rows: AsyncIterable<TextRow>): Promise<number> {
    const { warn } = this;
    async function* asLoaded(): AsyncGenerator<TextRow> {
      for await (const row of rows) {
        yield columns.map(({ name: column, type }, index) => {
          const text = row[index] ?? null;
          if (text !== null && /^big(numeric|decimal)/i.test(type) && PAST_18_DECIMALS.test(text))
            warn(
              `The rehearsal rounds a seed's column ${column} to 18 decimals, where BigQuery keeps 38. To keep every digit here, make it a string in 'column_types'.`,
            );
          return nativeValue(type, text);
        });
      }
    }
    return this.inner.load(
      this.names.local(name),
      columns.map((column) => ({ ...column, type: duckDbType(column.type) })),
      asLoaded(),
    );
  }

  private run(statement: string, script: string, position: number): Promise<QueryResult> {
    return this.inner.query(statement).catch((error: unknown) => {
      // Its own position is in SQL that the user has not seen.
      throw error instanceof QueryError ? new QueryError(error.message, script, position) : error;
    });
  }

  private translate(written: string): AsyncGenerator<Translation> {
    const { sql, queries } = withFilesNamed(written);
    return this.translator.translate(sql, {
      ...contextOver(this.inner, this.names, queries),
      warn: this.warn,
      variables: this.variables,
      isTrue: async (condition, position) =>
        (await this.run(`select 1 where ${condition}`, written, position)).rows.length > 0,
    });
  }
}
