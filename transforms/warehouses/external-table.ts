import type { Column } from './warehouse.js';

export interface CsvLayout {
  readonly delimiter: string;
  readonly quote: string;
  readonly skipRows: number;
  readonly nullMarker: string;
  /** Whether a row may leave out its last columns. */
  readonly jaggedRows: boolean;
}

/** Files in a lake that are queried as a table, in terms that no one warehouse owns. */
export interface ExternalTable {
  /** Paths or URLs in which `*` is the only wildcard. */
  readonly locations: readonly string[];
  readonly format: 'csv' | 'json' | 'parquet';
  /** CSV columns are matched by position, others by name. Empty when the files are to say. */
  readonly columns: readonly Column[];
  /** Whether folders named `key=value` add columns. */
  readonly hivePartitioned: boolean;
  readonly partitions: readonly Column[];
  readonly csv: CsvLayout;
}
