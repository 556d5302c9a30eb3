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
import type { Jobs } from './jobs.js';
import { loadFiles } from './load-files.js';
import { Queries } from './queries.js';
import type { Field } from './resources.js';
import { relation } from './spelling.js';
import { Tables, typeOf } from './tables.js';
import { BigQueryTracking } from './tracking.js';
import { columnOf } from './types.js';
import { BigQueryUpkeep } from './upkeep.js';

export class BigQuerySession implements Session {
  readonly tracking: BigQueryTracking;
  readonly upkeep: BigQueryUpkeep;
  private readonly queries: Queries;
  private readonly tables: Tables;
  /**
   * A transaction's statements are held back and sent as one job. Sent one by one, they would leave their tables
   * locked for a day if this process died between two of them.
   */
  private held: string[] | undefined;

  constructor(private readonly jobs: Jobs) {
    this.queries = new Queries(jobs);
    this.tables = new Tables(jobs.api);
    this.tracking = new BigQueryTracking(this.tables);
    this.upkeep = new BigQueryUpkeep(this.tables, this.queries);
  }

  async query(sql: string): Promise<QueryResult> {
    // SQL written for dbt may end a transaction that only dbt would have begun.
    if (/^\s*commit[\s;]*$/i.test(sql)) return { columns: [], rows: [] };
    if (!this.held) return this.queries.run(sql);
    this.held.push(sql);
    return { columns: [], rows: [] };
  }

  async execute(sql: string): Promise<number | undefined> {
    return (await this.query(sql)).written;
  }

  begin(): Promise<void> {
    this.held ??= [];
    return Promise.resolve();
  }

  async commit(): Promise<void> {
    const statements = this.held ?? [];
    this.held = undefined;
    if (statements.length > 0)
      await this.queries.run(['begin transaction', ...statements, 'commit transaction'].join('\n;\n'), 'transaction');
  }

  rollback(): Promise<void> {
    this.held = undefined;
    return Promise.resolve();
  }

  async listRelations(
    schema: SchemaName,
    only?: string,
  ): Promise<{ identifier: string; type: RelationType }[] | undefined> {
    const { tables } = this;
    const found =
      only === undefined
        ? await tables.list(schema)
        : [(await tables.get({ ...schema, identifier: only })) ?? []].flat();
    if (found.length === 0 && !(await tables.dataset(schema))) return undefined;
    return found.map((table) => ({ identifier: table.tableReference.tableId, type: typeOf(table) }));
  }

  async describeSchema(schema: SchemaName, only?: readonly string[]): Promise<DescribedRelation[]> {
    const names = (await this.tables.list(schema))
      .map(({ tableReference }) => tableReference.tableId)
      .filter((name) => only?.includes(name) ?? true);
    const withFields = (field: Field, prefix = ''): DescribedRelation['columns'] => [
      { name: prefix + field.name, type: columnOf(field).type, comment: field.description || null },
      ...(field.fields ?? []).flatMap((inner) => withFields(inner, `${prefix}${field.name}.`)),
    ];
    return (await this.tables.getAll(names.map((identifier) => ({ ...schema, identifier })))).flatMap((table) => {
      if (!table) return [];
      const { projectId: database, datasetId, tableId: name } = table.tableReference;
      const [type, columns] = [
        table.type.toLowerCase().replace('_', ' '),
        (table.schema?.fields ?? []).flatMap((field) => withFields(field)),
      ];
      return [{ database, schema: datasetId, name, type, comment: table.description || null, columns }];
    });
  }

  /** Its foreign keys are not enforced, and hold nothing back. */
  listReferrers(): Promise<never[]> {
    return Promise.resolve([]);
  }

  async describe(select: string): Promise<Column[]> {
    return ((await this.queries.dryRun(select)).schema?.fields ?? []).map(columnOf);
  }

  async listColumns(name: RelationName): Promise<Column[]> {
    return ((await this.tables.get(name))?.schema?.fields ?? []).map(columnOf);
  }

  /** A large seed takes several jobs. It is loaded aside, so a failure between two leaves nothing half filled. */
  async load(name: RelationName, columns: readonly Column[], rows: AsyncIterable<TextRow>): Promise<number> {
    const { schema, encryptionConfiguration } = await this.tables.require(name);
    const load = {
      destinationTable: this.tables.referenceOf(name),
      destinationEncryptionConfiguration: encryptionConfiguration,
      ...{
        schema,
        sourceFormat: 'NEWLINE_DELIMITED_JSON',
        createDisposition: 'CREATE_NEVER',
        writeDisposition: 'WRITE_APPEND',
      },
    };
    const { signal } = this.queries;
    let count = 0;
    for await (const { media, rows: loaded } of loadFiles(columns, rows)) {
      await this.jobs.run({ configuration: { load }, media, sql: `load ${relation(name)}`, kind: 'statement', signal });
      count += loaded;
    }
    return count;
  }

  cancel(): void {
    this.queries.cancel();
  }

  close(): Promise<void> {
    return this.queries.close();
  }
}
