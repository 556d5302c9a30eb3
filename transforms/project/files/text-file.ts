import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { messageOf, TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';

/** The encoding that a file's byte-order mark names; UTF-8 when it has none. */
export function markedEncoding(head: Uint8Array): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  return 'utf-8';
}

export function encodingError(shownPath: string, line?: number): TerraceError {
  const where = line === undefined ? '' : ` (line ${line})`;
  return new TerraceError('project', `${shownPath} is not valid UTF-8${where}.`, {
    remedy: 'Save the file with the UTF-8 encoding.',
  });
}

export function readBytes(file: string, shownPath: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new TerraceError('project', `Cannot read ${shownPath}: ${messageOf(error)}`, {
      remedy: 'Check that the file exists and that you may read it.',
    });
  }
}

/** Reads a project file as text with `\n` line ends, however it was saved. */
export function readSourceText(file: string, shownPath: string): SourceText {
  const bytes = readBytes(file, shownPath);
  const encoding = markedEncoding(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  if (encoding === 'utf-8' && (!isUtf8(bytes) || text.includes('\0'))) {
    const before = text.slice(0, text.search(/[\0\ufffd]/));
    throw encodingError(shownPath, before.split('\n').length);
  }
  return { path: shownPath, text };
}
