import { byCharacter, COST, spend } from '../budget.js';
import { substring, textLength, trimSpace } from './unicode.js';

export interface WrapOptions {
  readonly width: number;
  readonly breakLongWords: boolean;
  readonly breakOnHyphens: boolean;
}

/** The places inside a run of non-blanks where a line may break: after a hyphen in a word, and around a dash. */
function hyphenBreaks(): RegExp {
  const letter = '[\\p{L}\\p{Nl}\\p{No}_]';
  const word = '[\\p{L}\\p{N}_]';
  const beforeDash = '[\\p{L}\\p{N}_!"\'&.,?]';
  const afterHyphen = `(?<=${letter}-?${letter}-)(?=${letter}-?${letter})`;
  return new RegExp(`${afterHyphen}|(?<=${beforeDash})(?=--+${word})|(?<=${beforeDash}--+)(?=${word})`, 'u');
}

/** One line broken into lines of at most `width`, as Python's `textwrap` does it. */
export function wrap(line: string, options: WrapOptions): string[] {
  const { width } = options;
  const runs = byCharacter(line).split(/([\t-\r ]+)/);
  spend(COST.macro);
  const breaks = hyphenBreaks();
  // Reversed, so that the next chunk is the one to pop.
  const chunks = (options.breakOnHyphens ? runs.flatMap((run) => run.split(breaks)) : runs).filter(Boolean).reverse();
  const isBlank = (chunk: string | undefined): boolean => chunk !== undefined && trimSpace(chunk) === '';
  const lines: string[] = [];
  while (chunks.length > 0) {
    if (lines.length > 0 && isBlank(chunks.at(-1))) chunks.pop();
    const taken: string[] = [];
    let room = width;
    for (let chunk = chunks.pop(); chunk !== undefined; chunk = chunks.pop()) {
      const length = textLength(chunk);
      if (length <= room) {
        taken.push(chunk);
        room -= length;
        continue;
      }
      const cut = length > width ? cutOf(chunk, room, taken.length === 0, options) : undefined;
      if (cut !== undefined) taken.push(substring(chunk, 0, cut));
      if (cut !== length) chunks.push(substring(chunk, cut ?? 0));
      break;
    }
    if (isBlank(taken.at(-1))) taken.pop();
    if (taken.length > 0) lines.push(taken.join(''));
  }
  return lines;
}

/** How much of a word that is longer than any line goes on this one. */
function cutOf(word: string, room: number, lineIsEmpty: boolean, options: WrapOptions): number | undefined {
  if (!options.breakLongWords) return lineIsEmpty ? textLength(word) : undefined;
  const head = substring(word, 0, room);
  const hyphen = options.breakOnHyphens ? head.lastIndexOf('-') : -1;
  return hyphen > 0 && /[^-]/.test(head.slice(0, hyphen)) ? textLength(head.slice(0, hyphen + 1)) : room;
}
