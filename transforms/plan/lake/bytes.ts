import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, type TerraceError } from '../../diagnostics/error.js';
import { lakeError } from './faults.js';

export interface LakeFile {
  readonly path: string;
  readonly isGzip: boolean;
}

const CHUNK_BYTES = 256 * 1024;
const FETCH_AGAIN = 'Fetch or compress the file again, or take it out of the lake.';

export async function openLakeFile(path: string): Promise<LakeFile> {
  const start = await firstBytes(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  const isGzip = start[0] === 0x1f && start[1] === 0x8b;
  if (isGzip || !/\.gz$/i.test(path)) return { path, isGzip };
  if (start.length < 2) throw lakeError(path, undefined, 'The gzip file is empty', FETCH_AGAIN);
  throw lakeError(path, undefined, 'The name ends in .gz, but the data is not gzip', 'Compress it, or rename it.');
}

async function firstBytes(path: string): Promise<Buffer> {
  const handle = await open(path);
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(2), 0, 2, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}

/** Decompressed. DuckDB does not look at a gzip's checksum, and takes one that is cut off for a shorter file. */
export async function* bytesOf({ path, isGzip }: LakeFile): AsyncGenerator<Buffer> {
  const stored = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const stream = isGzip ? pipeline(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined) : stored;
  try {
    yield* stream as AsyncIterable<Buffer>;
  } catch (error) {
    throw unreadable(path, error);
  }
}

function unreadable(path: string, error: unknown): TerraceError {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (code === 'Z_BUF_ERROR') return lakeError(path, undefined, 'The gzip data is cut off', FETCH_AGAIN);
  if (code.startsWith('Z_'))
    return lakeError(path, undefined, `The gzip data is damaged (${messageOf(error)})`, FETCH_AGAIN);
  return lakeError(path, undefined, `Cannot read a file (${code || messageOf(error)})`, 'Check that you may read it.');
}
