import fc from 'fast-check';
import { TerraceError } from '../transforms/diagnostics/error.js';
import { formatDiagnostic } from '../transforms/diagnostics/format.js';

/** `FUZZ_SEED` picks other inputs, and `FUZZ_SCALE` multiplies their number. */
export function runs(count: number) {
  return { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: count * Number(process.env.FUZZ_SCALE ?? 1) };
}

/** Throws unless the action gives a result, or a user's error at a place that exists. */
export function resultOrLocatedError(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof TerraceError && error.location)) throw error;
    const { offset, source } = error.location;
    if (!(offset >= 0 && offset <= source.text.length)) throw new Error(`No offset ${offset}`, { cause: error });
    formatDiagnostic(error);
  }
}

export function soup(tokens: readonly string[], maxLength = 12) {
  return fc.array(fc.constantFrom(...tokens), { maxLength, size: 'max' }).map((parts) => parts.join(''));
}

/** Texts in which up to three stretches are cut out or replaced by a token. */
export function mutated(texts: fc.Arbitrary<string>, tokens: readonly string[]) {
  const slip = fc.tuple(fc.nat(999), fc.nat(2), fc.constantFrom('', ...tokens));
  return fc.tuple(texts, fc.array(slip, { minLength: 1, maxLength: 3 })).map(([text, slips]) => {
    const points = Array.from(text);
    for (const [at, cut, token] of slips) points.splice(at % (points.length + 1), cut, token);
    return points.join('');
  });
}
