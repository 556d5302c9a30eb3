import { messageOf } from '../../diagnostics/error.js';
import type { Encoding } from '../../project/files/encoding.js';
import type { LakeFile } from './bytes.js';
import { lakeError } from './faults.js';
import { textOf } from './text.js';

export interface JsonLine {
  readonly text: string;
  readonly line: number;
}

/** One member of a line's object. The value is JSON as it was written, since parsing would round its numbers. */
export type Member = readonly [key: string, value: string];

/** DuckDB's own limit on an object. */
const LONGEST_LINE = 16 * 2 ** 20;
export const JSON_TEXT = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"`;
const MARK = new RegExp(`${JSON_TEXT}|[{}[\\]:,]`, 'gs');
const ONE_A_LINE = 'Write one whole object on each line, as jq -c does.';

/** The lines that are not blank, some at a time. */
export async function* linesOf(file: LakeFile, encoding: Encoding): AsyncGenerator<JsonLine[]> {
  let [left, line] = ['', 0];
  const numbered = (texts: readonly string[]): JsonLine[] =>
    texts.map((text) => ({ text: text.trim(), line: ++line })).filter(({ text }) => text !== '');
  for await (const chunk of textOf(file, encoding)) {
    const texts = /[\r\n]/.test(chunk) ? (left + chunk).split(/\r\n|\n|\r(?!$)/) : [left + chunk];
    left = texts.pop() ?? '';
    yield numbered(texts);
    if (left.length > LONGEST_LINE)
      throw lakeError(file.path, line + 1, 'A line passes the limit of 16 MB', ONE_A_LINE);
  }
  yield numbered(left.split('\r'));
}

export function membersOf({ text, line }: JsonLine, file: string): Member[] {
  if (!text.startsWith('{')) throw lakeError(file, line, 'A line is not a JSON object', ONE_A_LINE);
  try {
    // DuckDB takes what Python writes for a number that is not finite, and a comma after the last item.
    JSON.parse(text.replace(/(?<=[:[,]\s?)-?(NaN|Infinity)\b/g, '0').replace(/,\s*(?=[\]}])/g, ''));
  } catch (error) {
    throw lakeError(file, line, `A line is not valid JSON (${messageOf(error)})`, ONE_A_LINE);
  }
  return membersIn(text);
}

/** Of a valid object. */
export function membersIn(text: string): Member[] {
  const members: Member[] = [];
  let [depth, key, start] = [0, '', -1];
  for (const { 0: mark, index } of text.matchAll(MARK)) {
    if (depth === 1 && start < 0) {
      if (mark === ':') start = index + 1;
      else if (mark.startsWith('"')) key = JSON.parse(mark) as string;
    } else if (depth === 1 && (mark === ',' || mark === '}')) {
      members.push([key, text.slice(start, index).trim()]);
      start = -1;
    } else if (mark === '{' || mark === '[') depth++;
    else if (mark === '}' || mark === ']') depth--;
  }
  return members;
}

/** Of a valid array. */
export function itemsIn(text: string): string[] {
  const items: string[] = [];
  let [depth, start] = [0, 1];
  for (const { 0: mark, index } of text.matchAll(MARK)) {
    if (depth === 1 && (mark === ',' || mark === ']')) {
      items.push(text.slice(start, index).trim());
      start = index + 1;
    } else if (mark === '{' || mark === '[') depth++;
    else if (mark === '}' || mark === ']') depth--;
  }
  return items.filter((item) => item !== '');
}
