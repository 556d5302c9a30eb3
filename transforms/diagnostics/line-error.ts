import { TerraceError } from './error.js';

/** For a file that is streamed, and so has no text at hand to show the line from. */
export function lineError(shownPath: string, line: number, message: string, remedy: string): TerraceError {
  return new TerraceError('project', `${message}\n  at ${shownPath}:${line}`, { remedy });
}

const LONGEST_SHOWN = 60;

/** A value from a file, fit for one line of a message. */
export function shownValue(text: string): string {
  const start = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
  return `'${start.replace(/\p{Cc}/gu, (mark) => JSON.stringify(mark).slice(1, -1))}'`;
}
