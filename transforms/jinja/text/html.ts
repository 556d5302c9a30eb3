import { byCharacter, spendOnText } from '../budget.js';
import { fail } from '../errors.js';
import { split } from './splitting.js';

const NAMED = new Map([
  ['amp', '&'],
  ['lt', '<'],
  ['gt', '>'],
  ['quot', '"'],
  ['apos', "'"],
  ['nbsp', '\xa0'],
]);

function isPlainCodePoint(point: number): boolean {
  return (
    point <= 0x10ffff && /[\t\n\f\r]|[^\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/u.test(String.fromCodePoint(point))
  );
}

/** Resolves character references. The full table of HTML's names is not included, so the others are refused. */
export function unescapeHtml(text: string): string {
  return byCharacter(text).replace(
    /&(?:#(\d+|[xX][\da-fA-F]+);?|([A-Za-z][A-Za-z\d]+);|(amp|lt|gt|quot|nbsp))/g,
    (whole, code?: string, closedName?: string, openName?: string) => {
      const name = closedName ?? openName;
      const point = Number(`0${code ?? ''}`);
      const char = name ? NAMED.get(name) : isPlainCodePoint(point) ? String.fromCodePoint(point) : undefined;
      return char ?? fail(`The HTML character reference ${whole} is not supported.`, 'Write the character itself.');
    },
  );
}

function removeAll(text: string, open: string, close: string): string {
  let rest = text;
  for (;;) {
    const start = rest.indexOf(open);
    const end = start < 0 ? -1 : rest.indexOf(close, start);
    if (end < 0) return rest;
    spendOnText(rest.length);
    rest = rest.slice(0, start) + rest.slice(end + close.length);
  }
}

export function stripTags(text: string): string {
  const bare = removeAll(removeAll(text, '<!--', '-->'), '<', '>');
  return unescapeHtml(split(bare, undefined, -1).join(' '));
}
