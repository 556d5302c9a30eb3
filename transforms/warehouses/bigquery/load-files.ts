import type { Column, TextRow } from '../warehouse.js';
import { jsonText } from './seed-values.js';

/** A table takes 1,500 loads a day, so smaller files would put large seeds out of reach. */
const BYTES_PER_FILE = 16 * 1024 * 1024;

export interface LoadFile {
  readonly media: Buffer;
  readonly rows: number;
}

/** Rows as lines of JSON, a bounded file at a time: one is kept in memory, since a request with no answer is sent again. */
export async function* loadFiles(
  columns: readonly Column[],
  rows: AsyncIterable<TextRow>,
  mostBytes = BYTES_PER_FILE,
): AsyncGenerator<LoadFile> {
  const fields = columns.map(({ name, type }) => ({ key: JSON.stringify(name), type }));
  const lines: string[] = [];
  let bytes = 0;
  const take = (): LoadFile => ({ rows: lines.length, media: Buffer.from(lines.splice(0).join('')) });
  for await (const row of rows) {
    const line = `{${fields.map(({ key, type }, index) => `${key}:${jsonText(type, row[index] ?? null)}`).join(',')}}\n`;
    lines.push(line);
    bytes += Buffer.byteLength(line);
    if (bytes < mostBytes) continue;
    yield take();
    bytes = 0;
  }
  if (lines.length > 0) yield take();
}
