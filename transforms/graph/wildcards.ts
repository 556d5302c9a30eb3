// Matched by hand: as regular expressions, patterns with many stars take exponential time. The site runs this too.

/** A star stands for any run of items, and a test for one. */
type Piece<T> = '*' | ((item: T) => boolean);

/** Only the last star is ever tried again, so the time is at most the product of the two lengths. */
function matches<T>(pieces: readonly Piece<T>[], items: readonly T[]): boolean {
  let [next, star, resume] = [0, -1, 0];
  for (let at = 0; at < items.length;) {
    const piece = pieces[next];
    if (piece === '*') [star, resume] = [next++, at];
    else if (piece?.(items[at] as T)) [next, at] = [next + 1, at + 1];
    else if (star < 0) return false;
    else [next, at] = [star + 1, ++resume];
  }
  while (pieces[next] === '*') next++;
  return next === pieces.length;
}

const pointOf = (char = ''): number => char.codePointAt(0) ?? 0;

/** What stands between `[` and `]`. */
function characterSet(body: string): Piece<string> {
  const isNegated = /^[!^]/.test(body);
  const members = Array.from(body.slice(Number(isNegated)).matchAll(/(.)(?:-(.))?/gsu));
  const ranges = members.map(([, low, high = low]) => [pointOf(low), pointOf(high)] as const);
  return (char) => ranges.some(([low, high]) => low <= pointOf(char) && pointOf(char) <= high) !== isNegated;
}

function pieceOf(token: string): Piece<string> {
  if (token.startsWith('*')) return '*';
  if (token === '?') return () => true;
  return /^\[./s.test(token) ? characterSet(token.slice(1, -1)) : (char) => char === token;
}

/** A shell-style pattern over names, in which dots and slashes are ordinary characters. */
export function wildcard(pattern: string): (text: string) => boolean {
  if (!/[*?[]/.test(pattern)) return (text) => text === pattern;
  // No set opens after the last `]`, and to look for one from each `[` there would be quadratic.
  const end = pattern.lastIndexOf(']') + 1;
  const tokens = [
    ...(pattern.slice(0, end).match(/\*+|\[(?:[!^].|[^!^])[^\]]*\]|./gsu) ?? []),
    ...(pattern.slice(end).match(/\*+|./gsu) ?? []),
  ];
  const pieces = tokens.map(pieceOf);
  return (text) => text === pattern || matches(pieces, Array.from(text));
}

/** Here a star stays within one name, and `**` stands for any number of folders. */
export function pathPattern(pattern: string): (path: string) => boolean {
  const pieces = pattern
    .replace(/(?<=^|\/)\*\*(?=[^/])/g, '**/*')
    .split('/')
    .map((name): Piece<string> => (name === '**' ? '*' : wildcard(name)));
  return (path) => (path === '.' ? pattern === '.' : matches(pieces, path.split('/')));
}
