import type { SeedType } from './dialect.js';
import type { ExternalTable } from './external-table.js';
import type { Column, Session } from './warehouse.js';

/** What a column's type asks of the text in a file. */
export type ValueType =
  | { readonly kind: 'integer' | 'float' | 'boolean' | 'date' | 'time' | 'timestamp' | 'instant' | 'text' }
  | { readonly kind: 'decimal'; readonly scale: number }
  | { readonly kind: 'other'; readonly nesting?: Nesting | undefined };

/** The fields of a struct, or the one part that all items of a list or values of a map are. */
export interface Nesting {
  readonly kind: 'struct' | 'list' | 'map';
  readonly parts: readonly GuessedColumn[];
}

/** A type that the values call for. A time without a zone is in UTC. */
export type OwnType = SeedType | { readonly kind: 'instant' };

/** A column whose type the warehouse guessed from the first rows, in its own words. */
export interface GuessedColumn extends Column {
  readonly value: ValueType;
  /** Set where the guess would change a value. */
  readonly instead?: OwnType | undefined;
}

/** How a query differs from the one that the declaration alone gives. */
export interface Departures {
  /** Read in place of whatever the locations match. */
  readonly files?: readonly string[] | undefined;
  /** All columns of the files, for a table that declares none. */
  readonly columns?: readonly GuessedColumn[] | undefined;
}

export interface Listing {
  readonly location: string;
  /** What it matches, whatever the case of their extensions. */
  readonly files: readonly string[];
  /** Those of them that the declared query reads. */
  readonly declared: readonly string[];
}

export interface ParquetFindings {
  /** The declared columns that each file lacks, for those that lack any. */
  readonly lacking: ReadonlyMap<string, readonly string[]>;
  /** A value that reading it as `type` would change. */
  readonly changed?: { readonly file: string; readonly column: string; readonly value: string; readonly type: string };
}

type Asker = Pick<Session, 'query'>;

/** For a warehouse that reads a lake from this machine, where the runner can look at the files first. */
export interface LocalLake {
  /** A folder that lasts as long as the database does. Undefined for one in memory. */
  readonly store: string | undefined;
  valueType(declared: string): ValueType;
  select(table: ExternalTable, departures: Departures): string;
  list(session: Asker, table: ExternalTable): Promise<Listing[]>;
  /** Partitions are among them. */
  guessColumns(session: Asker, table: ExternalTable, files: readonly string[]): Promise<GuessedColumn[]>;
  inspectParquet(session: Asker, table: ExternalTable, files: readonly string[]): Promise<ParquetFindings>;
  /** The SQL of each view that holds this text. */
  viewsWith(session: Asker, text: string): Promise<string[]>;
}
