import { setImmediate } from 'node:timers/promises';
import type { Dialect } from '../../warehouses/dialect.js';
import type { Column, TextRow } from '../../warehouses/warehouse.js';
import type { SeedNode } from '../manifest.js';
import type { ColumnReading } from './column-reading.js';
import { isNull } from './column-survey.js';
import type { SeedNotes } from './notes.js';
import { ROWS_BETWEEN_PAUSES, surveySeed, type SeedSurvey } from './survey.js';

export interface Seed {
  readonly columns: readonly Column[];
  /** One for each column. */
  readonly readings: readonly ColumnReading[];
  readonly rows: AsyncIterable<TextRow>;
  readonly notes: SeedNotes;
}

/** Reads the file for its types, and again when `rows` is read, so that a seed never has to fit in memory. */
export async function openSeed(node: SeedNode, dialect: Dialect): Promise<Seed> {
  const work = surveySeed(node, dialect.guessesSeedQuotes);
  let step = work.next();
  for (; !step.done; step = work.next()) await setImmediate();
  const survey = step.value;
  const { table, notes } = survey;

  const isQuoted = node.config.flag('quote_columns') ?? dialect.quoting.identifier;
  const columns = survey.columns.map(({ name: written, type }) => {
    const name = isQuoted ? written : dialect.fold(written);
    if (Buffer.byteLength(name) > (dialect.longestName ?? Infinity)) {
      const remedy = `Keep it to ${dialect.longestName ?? 0} bytes.`;
      throw notes.error(table.layout.headerLine, `The name '${name}' is too long for this warehouse.`, remedy);
    }
    return { name, type: typeof type === 'string' ? dialect.translateType(type) : dialect.seedType(type) };
  });

  async function* rows(): AsyncGenerator<TextRow> {
    let count = 0;
    for (const row of rowsOf(survey)) {
      yield row;
      // A driver that never waits would hold up the other nodes, and the timer that keeps an apply's lease.
      if (++count % ROWS_BETWEEN_PAUSES === 0) await setImmediate();
    }
  }
  return { columns, readings: survey.columns, rows: rows(), notes };
}

/** Throws what `openSeed` would, for callers that cannot wait. */
export function readSeed(node: SeedNode): { names: string[]; rows: Iterable<TextRow> } {
  const work = surveySeed(node);
  let step = work.next();
  while (!step.done) step = work.next();
  return { names: step.value.columns.map(({ name }) => name), rows: rowsOf(step.value) };
}

function* rowsOf({ table, columns }: SeedSurvey): Generator<TextRow> {
  for (const { fields } of table.rows()) {
    yield columns.map(({ convert }, index) => {
      const text = convert(fields[index] ?? '');
      return isNull(text) ? null : text;
    });
  }
}
