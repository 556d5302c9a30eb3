import type { ExternalTable } from '../../warehouses/external-table.js';
import type { ValueType } from '../../warehouses/local-lake.js';

export interface DeclaredColumn {
  readonly name: string;
  /** As it was written. */
  readonly type: string;
  readonly value: ValueType;
}

/** What a table's files are held to. */
export interface Declaration {
  readonly table: ExternalTable;
  /** Without the partitions. Empty when the files are to say. */
  readonly columns: readonly DeclaredColumn[];
  readonly isDelimiterGiven: boolean;
  /** What the table's other files show a column to be, by its name in lower case: `text`, or a `Reading`'s choice. */
  readonly shown?: ReadonlyMap<string, string>;
}
