import { TerraceError } from '../../diagnostics/error.js';
import { shownValue } from '../../diagnostics/line-error.js';

export const FETCH_AGAIN = 'Fetch the file again, or take it out of the lake.';

/** `line` is left out for a fault of the whole file. */
export function lakeError(file: string, line: number | undefined, message: string, remedy: string): TerraceError {
  return new TerraceError('project', `${message}, in ${file}${line === undefined ? '' : `:${line}`}`, { remedy });
}

export function excerpt(text: string): string {
  return shownValue(text).replace(/^'(.*)'$/s, '$1');
}
