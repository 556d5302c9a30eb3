import { byCharacter, COST, joinText, spend, spendOnText } from '../budget.js';
import { codePoints, isSpace, skipSpace, skipSpaceBack, substring } from './unicode.js';

// eslint-disable-next-line no-control-regex -- Python ends lines at these control characters too
const LINE_END = /\r\n|[\n\v\f\r\x1c-\x1e\x85\u2028\u2029]/g;

export function splitLines(text: string, keepEnds = false): string[] {
  spendOnText(4 * text.length);
  const lines: string[] = [];
  let start = 0;
  for (const { 0: ending, index } of text.matchAll(LINE_END)) {
    spend(COST.call);
    lines.push(text.slice(start, keepEnds ? index + ending.length : index));
    start = index + ending.length;
  }
  if (start < text.length) lines.push(text.slice(start));
  return lines;
}

/** Splits at most `limit` times from the left; a negative limit is none. Without a separator, at runs of whitespace. */
export function split(text: string, separator: string | undefined, limit: number): string[] {
  if (separator !== undefined) {
    const parts: string[] = [];
    let start = 0;
    for (let at = text.indexOf(separator); at >= 0 && parts.length !== limit; at = text.indexOf(separator, start)) {
      spend(2);
      parts.push(text.slice(start, at));
      start = at + separator.length;
    }
    parts.push(text.slice(start));
    return parts;
  }
  spend(text.length >> 3);
  const words: string[] = [];
  for (let start = skipSpace(text, 0, text.length); start < text.length;) {
    let end = words.length === limit ? text.length : start;
    while (end < text.length && !isSpace(text.charCodeAt(end))) end++;
    spend(2);
    words.push(text.slice(start, end));
    start = skipSpace(text, end, text.length);
  }
  return words;
}

function mirror(text: string): string {
  return byCharacter(text).split('').reverse().join('');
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
  const unwanted = new Set(byCharacter(chars));
  const points = codePoints(text);
  let [start, end] = [0, points.length];
  while (ends !== 'right' && start < end && unwanted.has(points[start] ?? '')) start++;
  while (ends !== 'left' && start < end && unwanted.has(points[end - 1] ?? '')) end--;
  spend(points.length - (end - start));
  return substring(text, start, end);
}

/** Replaces at most `limit` times; a negative limit is none. */
export function replace(text: string, old: string, replacement: string, limit: number): string {
  if (old !== '') return joinText(split(text, old, limit), String, replacement);
  const gaps = [...Array.from(byCharacter(text)), ''];
  return joinText(gaps, (char, index) => (limit < 0 || index < limit ? replacement + char : char), '');
}
