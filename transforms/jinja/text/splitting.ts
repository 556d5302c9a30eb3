import { isSpace, skipSpace, skipSpaceBack } from './unicode.js';

// eslint-disable-next-line no-control-regex -- Python ends lines at these control characters too
const LINE_END = /\r\n|[\n\v\f\r\x1c-\x1e\x85\u2028\u2029]/g;

export function splitLines(text: string, keepEnds = false): string[] {
  const lines: string[] = [];
  let start = 0;
  for (const { 0: ending, index } of text.matchAll(LINE_END)) {
    lines.push(text.slice(start, keepEnds ? index + ending.length : index));
    start = index + ending.length;
  }
  if (start < text.length) lines.push(text.slice(start));
  return lines;
}

/** Splits at most `limit` times from the left; a negative limit is none. Without a separator, at runs of whitespace. */
export function split(text: string, separator: string | undefined, limit: number): string[] {
  if (separator !== undefined) {
    const parts = text.split(separator);
    return limit < 0 || parts.length <= limit ? parts : [...parts.slice(0, limit), parts.slice(limit).join(separator)];
  }
  const words: string[] = [];
  for (let start = skipSpace(text, 0, text.length); start < text.length;) {
    let end = words.length === limit ? text.length : start;
    while (end < text.length && !isSpace(text.charCodeAt(end))) end++;
    words.push(text.slice(start, end));
    start = skipSpace(text, end, text.length);
  }
  return words;
}

function mirror(text: string): string {
  return text.split('').reverse().join('');
}

export function splitFromRight(text: string, separator: string | undefined, limit: number): string[] {
  return split(mirror(text), separator === undefined ? undefined : mirror(separator), limit)
    .map(mirror)
    .reverse();
}

/** Removes whitespace, or any of `chars`, from the chosen ends. */
export function strip(text: string, chars: string | undefined, ends: 'left' | 'right' | 'both'): string {
  if (chars === undefined) {
    const start = ends === 'right' ? 0 : skipSpace(text, 0, text.length);
    return text.slice(start, ends === 'left' ? text.length : skipSpaceBack(text, start, text.length));
  }
  const unwanted = new Set(chars);
  const points = Array.from(text);
  const kept = (char: string): boolean => !unwanted.has(char);
  const start = points.findIndex(kept);
  if (start < 0) return '';
  return points
    .slice(ends === 'right' ? 0 : start, ends === 'left' ? undefined : points.findLastIndex(kept) + 1)
    .join('');
}

/** Replaces at most `limit` times; a negative limit is none. */
export function replace(text: string, old: string, replacement: string, limit: number): string {
  if (old !== '') return split(text, old, limit).join(replacement);
  const gaps = [...Array.from(text), ''];
  return gaps.map((char, index) => (limit < 0 || index < limit ? replacement + char : char)).join('');
}
