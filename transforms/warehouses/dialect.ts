import type { ExternalTable, NativeTable } from './external-table.js';
import type { Layout, NodeSettings, Partitioning, Plain } from './layout.js';
import type { LocalLake } from './local-lake.js';
import type { Staging } from './staging.js';
import type { Syntax } from './syntax.js';
import type { Column, Quoting, RelationName, RelationType, SchemaName } from './warehouse.js';

export type IncrementalStrategy = 'append' | 'delete+insert' | 'merge' | 'insert_overwrite' | 'microbatch';

/** The types that a seed's values can call for. */
export type SeedType =
  | { readonly kind: 'integer' | 'bigint' | 'float' | 'boolean' | 'date' | 'timestamp' | 'text' }
  | { readonly kind: 'decimal'; readonly scale: number };

/** From the start up to, and not including, the end. */
export interface TimeRange {
  readonly start: Date;
  readonly end: Date;
}

/** New rows, waiting in one table to be added to another. */
export interface Increment {
  readonly target: RelationName;
  /** This, the key and the predicates are SQL. The last two are as the model's author wrote them. */
  readonly source: string;
  readonly columns: readonly string[];
  readonly uniqueKey: readonly string[];
  readonly predicates: readonly string[];
  /** Whether a null in a key matches a null. */
  readonly nullsMatch: boolean;
  /** Of the target. */
  readonly layout?: Layout | undefined;
}

/** Columns and their new values, both as SQL. */
export type Assignments = readonly (readonly [string, string])[];

export interface MergeClause {
  readonly when: 'matched' | 'not matched' | 'not matched by source';
  readonly condition?: string | undefined;
  readonly action: 'update' | 'insert' | 'delete' | 'do nothing' | 'error';
  readonly set?: Assignments;
  /** Whether columns are paired by their order, in place of `set`. */
  readonly byPosition?: boolean;
  /** For `error`. */
  readonly message?: string | undefined;
}

export interface Index {
  /** SQL. */
  readonly columns: readonly string[];
  readonly unique: boolean;
  /** The method, where a warehouse has several. */
  readonly type?: string | undefined;
}

export type ConstraintType = 'not_null' | 'unique' | 'primary_key' | 'foreign_key' | 'check' | 'custom';

export interface Grants {
  /** Whether a relation that is replaced may still have them. */
  readonly outlastReplacing: boolean;
  /** A config's grantee, in the form that `listGrants` gives and `statements` takes. */
  grantee(written: string): string;
  statements(
    verb: 'grant' | 'revoke',
    type: RelationType,
    name: RelationName,
    privilege: string,
    to: readonly string[],
  ): string[];
}

/** How dbt's `Column` for a warehouse reads its types. Each pattern is for a type's name. */
export interface ColumnRules {
  readonly className: string;
  readonly string: RegExp;
  readonly numeric: RegExp;
  readonly float: RegExp;
  readonly integer: RegExp;
  /** Whether a type's size is taken out of `dtype`, into `char_size` or the precision and scale. */
  readonly splitsSizes: boolean;
  /** The size of a text that has none. */
  readonly unlimitedSize: number;
  /** What `data_type` is for a text of that size. `unsized` is the column's own type, if that gave no size. */
  stringType(size: string, unsized?: string): string;
  /** The fields of a struct, or of the items of an array of structs. */
  fieldsOf(type: string): Column[];
  modeOf?(type: string): string;
}

/** A snapshot's table and how its rows are told apart. All that is not a relation's name is SQL. */
export interface History {
  readonly target: RelationName;
  readonly select: string;
  readonly meta: Readonly<Record<'scdId' | 'updatedAt' | 'validFrom' | 'validTo' | 'isDeleted', string>>;
  readonly uniqueKey: readonly string[];
  readonly updatedAt: string;
  readonly scdId: string;
  /** A condition on `snapshotted_data` and `source_data`. */
  readonly rowChanged: string;
  /** What `validTo` holds in a current row, if not null. */
  readonly current: string | undefined;
  readonly hardDeletes: 'ignore' | 'invalidate' | 'new_record';
  readonly now: string;
  /** The id of the row that marks a deletion, from that of the row which it follows. */
  readonly deletionId: string;
  /** Whether a row of the query has a null in its key. To match those costs more. */
  readonly hasNullKeys?: boolean;
  readonly layout?: Layout | undefined;
}

/** For a warehouse that reads and writes files by itself. */
export interface FileStatements {
  /** A query over an external table's files, where the runner and not Terraform makes it. */
  selectFromFiles(table: ExternalTable): string;
  /** The patterns that match its files. */
  patternsOf(table: ExternalTable): string[];
  readonly lake: LocalLake;
  /** The patterns for what `readLocation` gave. Undefined if it could read more than the files that it names. */
  patternsIn?(sql: string): string[] | undefined;
  /** What stands in a query for a source's `external_location`. */
  readLocation?(location: string): string;
  /** How the `external` materialization writes a table to files, by the last statement, and the query that reads them back. */
  exportTo?(
    name: RelationName,
    table: RelationName,
    columns: readonly Column[],
    config: FileExport,
  ): { write: string[]; read: string };
}

export interface FileExport {
  readonly isEmpty: boolean;
  /** A folder to write into instead, for files that nobody else is to read yet. */
  readonly aside?: string | undefined;
  readonly location: string | undefined;
  readonly format: string | undefined;
  readonly options: Readonly<Record<string, string>>;
  /** By format. The values are SQL. */
  readonly readOptions: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

/** A warehouse's SQL. Every method builds text and runs nothing. One that is absent is something it cannot do. */
export interface Dialect {
  /** The prefixes that `adapter.dispatch` tries before `default__`, which also name its bundled macro folders. */
  readonly macroPrefixes: readonly string[];
  readonly quoting: Quoting;
  /** The warehouse's own names for the configs `database` and `schema`. */
  readonly configAliases?: Readonly<Record<string, 'database' | 'schema'>>;
  /** The first is the default. */
  readonly incrementalStrategies: readonly [IncrementalStrategy, ...IncrementalStrategy[]];

  readonly staging: Staging;
  readonly syntax: Syntax;
  readonly columnRules: ColumnRules;
  /** Whether `createAs` and `createEmpty` replace a relation of their type. Otherwise they need the name free. */
  readonly replaces: boolean;
  /** What follows each kind of constraint, which is mostly nothing. A kind that is absent is one that it lacks. */
  readonly constraints: Readonly<Partial<Record<ConstraintType, string>>>;
  /** Set where `primary_key` and `unique` are more than a note. */
  readonly enforcesKeys?: boolean;
  /** Set where a view keeps what it reads from being dropped. */
  readonly bindsViews?: boolean;
  /** Set where names that differ in case are different relations, once `fold` has been applied. */
  readonly isCaseSensitive?: boolean;
  /** In bytes. Set where a longer name would be cut short. */
  readonly longestName?: number;
  /** Set where dbt has the warehouse read a seed's file, which may take single quotes off its values. */
  readonly guessesSeedQuotes?: boolean;
  /** Set where each schema has an INFORMATION_SCHEMA of its own. */
  readonly catalogPerSchema?: boolean;
  /** Set where `row_security` can be enforced. */
  readonly hasRowPolicies?: boolean;
  /** Set where a `temporary` table can be read by whoever can read its schema. */
  readonly sharesTemporaries?: boolean;

  readonly quote: (identifier: string) => string;
  readonly literal: (text: string) => string;
  /** The name that the warehouse stores for one that is written without quotes. */
  readonly fold: (identifier: string) => string;
  /** The same text for two names that one project must not give to different relations. */
  readonly identity: (name: string) => string;
  relation(name: RelationName): string;
  /** The warehouse's name for a type that a user wrote. */
  translateType(type: string): string;
  seedType(type: SeedType): string;
  /** What a contract compares of a type. Absent, that is all of it. */
  typeFamily?(type: string): string;
  /** Whether a column can take the second type without any change to its values, as a longer text can. */
  widens?(from: string, to: string): boolean;
  /** A unit test's value as SQL, where a cast would not give it. */
  fixtureValue?(value: Plain, type: string): string | undefined;
  /** The names that an incremental model may use once it has a table, each with the query for its value. */
  providedValues?(target: RelationName, layout: Layout): Record<string, string>;
  /** Makes structs of columns with dotted names. Each type may be followed by constraints. */
  nest?(columns: readonly Column[]): Column[];
  /** Reads the configs that say how a relation is stored. It throws for a wrong value. */
  layoutOf(type: RelationType, settings: NodeSettings): Layout;
  /** The name of a table that lasts no longer than it is needed. Where that takes a schema, it is `beside`. */
  temporary(identifier: string, beside: SchemaName): RelationName;
  /** Stands where a relation's name would, and has only those of its rows that meet every condition. */
  filtered(relation: string, conditions: readonly string[]): string;
  within(column: string, range: TimeRange): string;
  limit(select: string, rows: number): string;
  /** Counts each key that more than one row has. */
  repeatedKeys(source: string, key: readonly string[]): string;

  createSchema(name: RelationName): string;
  dropSchema(name: RelationName): string;
  createAs(type: RelationType, name: RelationName, select: string, layout?: Layout): string;
  createTemporaryAs(name: RelationName, select: string, layout?: Layout): string;
  /** Each definition is SQL: a column, or a constraint. */
  createEmpty(name: RelationName, definitions: readonly string[], layout?: Layout): string;
  /** How a foreign key names the table that it refers to. */
  keyTarget(name: RelationName): string;
  createIndex?(name: RelationName, index: Index, identifier: string): string;
  /** On the relation itself when there is no column. Null removes it. */
  comment(type: RelationType, name: RelationName, column: string | undefined, text: string | null): string;
  readonly grants?: Grants | undefined;
  drop(type: RelationType, name: RelationName): string;
  rename(type: RelationType, from: RelationName, identifier: string): string;
  addColumns(name: RelationName, columns: readonly Column[]): string;
  dropColumn(name: RelationName, column: Column): string;
  retypeColumn(name: RelationName, column: Column): string;

  insert(increment: Pick<Increment, 'target' | 'source' | 'columns' | 'layout'>): string;
  truncate(name: RelationName): string;
  /** Deletes the rows that meet the predicates and, if there is a key, share it with a new row. */
  deleteMatching(increment: Increment): string;
  /** Puts the new rows in the place of those that meet the predicates. Absent, that takes a delete and an insert. */
  replaceRows?(increment: Increment): string;
  /** A query for the partitions that the new rows fall in, as `overwrite` wants them `listed`. */
  listPartitions?(increment: Increment, by: readonly Partitioning[]): string;
  /** Replaces the partitions that the new rows fall in or, if any are `listed`, those. The statements are one transaction. */
  overwrite(increment: Increment, by: readonly Partitioning[], listed: readonly string[]): string[];
  /** Gives each column of a merge's target the new row's value. */
  copying(columns: readonly string[]): Assignments;
  /** It throws for a clause that the warehouse lacks. */
  merge(increment: Increment, clauses: readonly MergeClause[]): string;
  /** The query that gives a snapshot's first rows. */
  startHistory(history: History): string;
  /** The query that works out every change to a snapshot. Its rows are set aside before the table is touched. */
  compareHistory(history: History): string;
  /** `columns` are those of the snapshot's own query. Of the statements, the last adds the new versions. */
  extendHistory(history: History, columns: readonly string[], changes: RelationName): string[];

  readonly hasMaterializedViews: boolean;
  /** Makes a function that gives a table. */
  readonly createTableFunction?: (name: RelationName, parameters: readonly string[], select: string) => string;
  readonly files?: FileStatements;
  /** Reads a source's `external:` block and its columns, where they have a form of the warehouse's own. */
  readonly nativeTable?: (
    external: NodeSettings,
    keys: readonly string[],
    columns: readonly NodeSettings[],
  ) => NativeTable;
  /** The materializations that dbt has for this warehouse and the runner lacks, each with what to do instead. */
  readonly unbuilt?: ReadonlyMap<string, string>;
}
