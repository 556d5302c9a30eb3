import { checkSize, spend, spendOnText } from '../budget.js';
import { replaceEach } from './replacing.js';

/** What Python counts as whitespace, for use in a character class. It is not JavaScript's `\s`. */
export const SPACE = '\\t-\\r\\x1c-\\x20\\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000';

const ONE_SPACE = new RegExp(`[${SPACE}]`);
const SURROGATE = /[\ud800-\udfff]/;

export function isSpace(code: number): boolean {
  if (code < 0x85) return code <= 32 && (code >= 28 || (code >= 9 && code <= 13));
  return ONE_SPACE.test(String.fromCharCode(code));
}

/** The first offset from `start` that is not whitespace, at most `end`. */
export function skipSpace(text: string, start: number, end: number): number {
  let at = start;
  while (at < end && isSpace(text.charCodeAt(at))) at++;
  spendOnText(8 * (at - start));
  return at;
}

/** The offset at which the whitespace before `end` begins, at least `start`. */
export function skipSpaceBack(text: string, start: number, end: number): number {
  let at = end;
  while (at > start && isSpace(text.charCodeAt(at - 1))) at--;
  spendOnText(8 * (end - at));
  return at;
}

export function trimSpace(text: string): string {
  const start = skipSpace(text, 0, text.length);
  return text.slice(start, skipSpaceBack(text, start, text.length));
}

/** Indexable by code point. Most text already is, and is not copied. */
export function codePoints(text: string): string | string[] {
  spendOnText(text.length >> 3);
  if (!SURROGATE.test(text)) return text;
  spend(text.length >> 1);
  checkSize(text.length);
  return Array.from(text);
}

export function textLength(text: string): number {
  spendOnText(text.length >> 3);
  if (!SURROGATE.test(text)) return text.length;
  spendOnText(4 * text.length);
  let length = 0;
  for (let at = 0; at < text.length; length++) at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  return length;
}

export function substring(text: string, start: number, end?: number): string {
  const part = codePoints(text).slice(start, end);
  return typeof part === 'string' ? part : part.join('');
}

export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  spendOnText(4 * at);
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** `\xe9`, `\u20ac` or `\U0001f600`. */
export function escapeCodePoint(char: string): string {
  const hex = (char.codePointAt(0) ?? 0).toString(16);
  if (hex.length <= 2) return `\\x${hex.padStart(2, '0')}`;
  return hex.length <= 4 ? `\\u${hex.padStart(4, '0')}` : `\\U${hex.padStart(8, '0')}`;
}

export function escapeNonAscii(text: string): string {
  return replaceEach(text, /[^\0-\x7f]/gu, escapeCodePoint);
}

const NAMED_ESCAPES = new Map([
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
  ['\\', '\\\\'],
]);

export function isPrintable(text: string): boolean {
  return /^[ -~]*$/.test(text) || !/(?! )[\p{C}\p{Z}]/u.test(text);
}

/** Python's `repr` of a string. */
export function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const body = replaceEach(text, /[^ -~]|['\\]/gu, (char) => {
    if (char === mark) return `\\${char}`;
    return NAMED_ESCAPES.get(char) ?? (isPrintable(char) ? char : escapeCodePoint(char));
  });
  return mark + body + mark;
}
