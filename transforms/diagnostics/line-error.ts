import { TerraceError } from './error.js';

/** For a file that is streamed, and so has no text at hand to show the line from. */
export function lineError(shownPath: string, line: number, message: string, remedy: string): TerraceError {
  return new TerraceError('project', `${message}\n  at ${shownPath}:${line}`, { remedy });
}

const LONGEST_SHOWN = 120;

/** A value from a file, fit for a message. It is never cut, since the start of a secret would escape masking. */
export function shownValue(text: string): string {
  if (text.length > LONGEST_SHOWN) return `a text of ${text.length} characters`;
  return `'${text.replace(/\p{Cc}/gu, (mark) => JSON.stringify(mark).slice(1, -1))}'`;
}
