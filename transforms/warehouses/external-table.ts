import type { Column, RelationName, Session } from './warehouse.js';

export interface CsvLayout {
  readonly delimiter: string;
  readonly quote: string;
  readonly skipRows: number;
  readonly nullMarker: string;
  /** Whether a row may leave out its last columns. */
  readonly jaggedRows: boolean;
  /** Whether a quoted value may span lines, where a warehouse must be told. */
  readonly quotedNewlines?: boolean | undefined;
}

/** Files in a lake that are queried as a table, in terms that no one warehouse owns. */
export interface ExternalTable {
  /** Paths or URLs in which `*` is the only wildcard. */
  readonly locations: readonly string[];
  readonly format: 'csv' | 'json' | 'parquet' | 'avro';
  /** Set only where the files' names do not say so by ending in `.gz`. DuckDB goes by each file's name. */
  readonly gzip?: true | undefined;
  /** CSV columns are matched by position, others by name. Empty when the files are to say. */
  readonly columns: readonly Column[];
  /** Whether folders named `key=value` add columns. */
  readonly hivePartitioned: boolean;
  /** The folder that holds the first of them, when it was given. */
  readonly hivePrefix?: string | undefined;
  /** These two are BigQuery's, and change no row that another warehouse reads. */
  readonly requirePartitionFilter?: boolean | undefined;
  readonly ignoreUnknownValues?: boolean | undefined;
  readonly partitions: readonly Column[];
  readonly csv: CsvLayout;
  /** These two are for files that are read locally, and decide what their values leave open. */
  readonly decimalSeparator?: '.' | ',' | undefined;
  readonly dateOrder?: 'dmy' | 'mdy' | 'ymd' | undefined;
}

/** An external table in one warehouse's own terms, which the runner makes there and refreshes. */
export interface NativeTable {
  /** SQL that differs whenever the declaration does. */
  readonly definition: string;
  /** For `filesVersion`. */
  readonly files: readonly string[];
  /** Its `create or replace`. One that `isAside` will soon be dropped, and need not follow its files. */
  statement(session: Pick<Session, 'query'>, name: RelationName, options: { isAside: boolean }): Promise<string>;
}

export function namedAsGzip(locations: readonly string[]): boolean {
  return locations.every((location) => /\.gz$/i.test(location));
}
