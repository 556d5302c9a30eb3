import type { TerraceError } from '../../diagnostics/error.js';
import type { Verdict } from './column-verdicts.js';

/** What was found in one file. */
export interface FileSurvey {
  readonly path: string;
  /** How it departs from the declaration, each in a few words. */
  readonly oddities: readonly string[];
  /** Set where the warehouse would misread the file. It gives the same rows in the declared form. */
  readonly rewrite?: (() => AsyncIterable<string>) | undefined;
  /** By a column's name in JSON, and by its `factsKey` in CSV. */
  readonly verdicts: ReadonlyMap<string, Verdict>;
  /** Set where its header may be another line. */
  readonly warning?: TerraceError | undefined;
  readonly isEmpty?: boolean;
  /** Whether it has a # that the warehouse, left to guess, might take for the start of a comment. */
  readonly hasHash?: boolean;
}

/** So many rows show what a column without a declared type is like. A pattern then holds the rest to that. */
export const SAMPLE_ROWS = 1000;
