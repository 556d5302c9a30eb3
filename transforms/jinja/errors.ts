import { TerraceError } from '../diagnostics/error.js';
import type { SourceText } from '../diagnostics/location.js';

/** Fails without a location: the running template adds the place of the expression. */
export function fail(message: string, remedy?: string): never {
  throw new TerraceError('template', message, { remedy });
}

/** A stated limit was passed. What falls back on a default after other errors must let this one through. */
export class LimitError extends TerraceError {}

export function failLimit(message: string, remedy: string): never {
  throw new LimitError('template', message, { remedy });
}

/** Whether the error is an ordinary fault of a template or its values. */
export function isFault(error: unknown): boolean {
  return error instanceof TerraceError && !(error instanceof LimitError);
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
    const [message, remedy] = error.message.includes('call stack')
      ? ['This is nested too deeply.', 'Split a long chain of operators, or look for a value that contains itself.']
      : ['The result is too large.', 'Look for a value that is doubled in a loop.'];
    return new LimitError('template', message, { location: { source, offset }, remedy });
  }
  return error;
}
