import { createHash } from 'node:crypto';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import { decodeWhole } from './encoding.js';

const CHUNK_BYTES = 2 ** 16;
const LARGEST_SOURCE_MIB = 32;

function unreadable(error: unknown, shownPath: string): TerraceError {
  if (error instanceof TerraceError) return error;
  return new TerraceError('project', `Cannot read ${shownPath}: ${messageOf(error)}`, {
    remedy: 'Check that the file exists and that you may read it.',
  });
}

export function readBytes(file: string, shownPath: string, largestMiB = LARGEST_SOURCE_MIB): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const size = Math.ceil(fstatSync(descriptor).size / 2 ** 20);
    if (size <= largestMiB) return readFileSync(descriptor);
    throw new TerraceError('project', `${shownPath} has ${size} MiB, and the limit is ${largestMiB} MiB.`, {
      remedy: 'Split it, or list it in .dbtignore. Rows belong in a seed or an external table, which have no limit.',
    });
  } catch (error) {
    throw unreadable(error, shownPath);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A file of any size, piece by piece. */
export function* chunksOf(file: string, shownPath: string): Generator<Buffer> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const size = readSync(descriptor, chunk);
      if (size === 0) return;
      yield chunk.subarray(0, size);
    }
  } catch (error) {
    throw unreadable(error, shownPath);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The SHA-256 of a file of any size. */
export function digestOf(file: string, shownPath: string): string {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(file, shownPath)) hash.update(chunk);
  return hash.digest('hex');
}

/** Reads a project file as text with `\n` line ends, however it was saved. */
export function readSourceText(file: string, shownPath: string, largestMiB?: number): SourceText {
  const text = decodeWhole(readBytes(file, shownPath, largestMiB), shownPath);
  return { path: shownPath, text: text.replace(/\r\n?/g, '\n') };
}
