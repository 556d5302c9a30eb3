import { byCharacter, checkText, COST, joinText, spend, spendOnText } from '../budget.js';

export function mapCharacters(text: string, replace: (char: string, index: number) => string): string {
  return joinText(Array.from(byCharacter(text)), replace, '');
}

/** Replaces each match of a global pattern that never matches nothing. JavaScript's own would find them all first. */
export function replaceEach(text: string, pattern: RegExp, replace: (match: string) => string): string {
  spendOnText(4 * text.length);
  let result = '';
  let end = 0;
  pattern.lastIndex = 0;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    spend(COST.call);
    const start = end;
    end = pattern.lastIndex;
    checkText((result += text.slice(start, found.index) + replace(found[0])).length);
  }
  return result + text.slice(end);
}
