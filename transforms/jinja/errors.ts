import { TerraceError } from '../diagnostics/error.js';
import type { SourceText } from '../diagnostics/location.js';

/** Fails without a location: the running template adds the place of the expression. */
export function fail(message: string, remedy?: string): never {
  throw new TerraceError('template', message, { remedy });
}

export function failSyntax(source: SourceText, offset: number, message: string, remedy?: string): never {
  throw new TerraceError('syntax', message, { location: { source, offset }, remedy });
}

const EXHAUSTED = /call stack|Invalid (?:string|array) length|BigInt too big|BigInt size|maximum size/iu;

/** Gives a place to an error that has none, and turns exhaustion of the stack or of a size limit into a user's error. */
export function locate(error: unknown, source: SourceText, offset: number): unknown {
  if (error instanceof TerraceError) {
    error.location ??= { source, offset };
  } else if (error instanceof RangeError && EXHAUSTED.test(error.message)) {
    const message = error.message.includes('call stack') ? 'This is nested too deeply.' : 'The result is too large.';
    return new TerraceError('template', message, { location: { source, offset } });
  }
  return error;
}

const MAX_ITEMS = 10_000_000;

/** Running out of memory would end the process, which no error handler can catch. */
export function checkSize(items: number): void {
  if (items > MAX_ITEMS) fail(`The result is too large: the limit is ${MAX_ITEMS} items.`);
}
