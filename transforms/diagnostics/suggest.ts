import { closest, distance } from 'fastest-levenshtein';

/** "Did you mean ...?" for the nearest candidate, when one is near enough to be a slip of the hand. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const byLowerCase = new Map([...candidates].map((candidate) => [candidate.toLowerCase(), candidate]));
  if (byLowerCase.size === 0) return undefined;
  const wanted = name.toLowerCase();
  const nearest = closest(wanted, [...byLowerCase.keys()]);
  const near = distance(wanted, nearest) <= Math.max(2, Math.floor(name.length / 3));
  return near ? `Did you mean '${byLowerCase.get(nearest) ?? nearest}'?` : undefined;
}
