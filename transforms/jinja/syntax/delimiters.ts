import { SPACE } from '../text/unicode.js';
import type { Span } from './ast.js';

const RAW_OPEN = new RegExp(`\\{%[-+]?[${SPACE}]*raw[${SPACE}]*-?%\\}`, 'y');
const RAW_CLOSE = new RegExp(`\\{%[-+]?[${SPACE}]*endraw[${SPACE}]*[-+]?%\\}`, 'g');

/** The offset of the next `{{`, `{%` or `{#`, or -1. */
export function findOpening(text: string, from: number): number {
  for (let at = text.indexOf('{', from); at >= 0; at = text.indexOf('{', at + 1)) {
    const next = text[at + 1];
    if (next === '{' || next === '%' || next === '#') return at;
  }
  return -1;
}

/** The offset after an opening delimiter and its whitespace control. */
export function afterOpening(text: string, at: number): number {
  const sign = text[at + 2];
  return at + (sign === '-' || sign === '+' ? 3 : 2);
}

/** The offset after the `{% raw %}` that starts at `at`, or -1 if something else starts there. */
export function afterRawOpening(text: string, at: number): number {
  RAW_OPEN.lastIndex = at;
  return RAW_OPEN.test(text) ? RAW_OPEN.lastIndex : -1;
}

export function findRawClosing(text: string, from: number): Span | undefined {
  RAW_CLOSE.lastIndex = from;
  const found = RAW_CLOSE.exec(text);
  return found ? { start: found.index, end: RAW_CLOSE.lastIndex } : undefined;
}

/** The offset after the string literal whose quote is at `at`, or -1 if it never closes. */
export function afterString(text: string, at: number): number {
  const mark = text.charAt(at);
  for (let end = text.indexOf(mark, at + 1); end >= 0; end = text.indexOf(mark, end + 1)) {
    let backslashes = 0;
    while (text[end - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return end + 1;
  }
  return -1;
}
