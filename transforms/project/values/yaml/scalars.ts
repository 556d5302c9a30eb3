import { load } from 'js-yaml';
import { DBT_SCHEMA } from '../../files/yaml-schema.js';

/** Where a scalar starts, and the margin of the lines that it runs on to. A key stays on one line, so has none. */
export interface Place {
  readonly column: number;
  readonly margin: number | undefined;
}

const WIDTH = 80;
const NEEDS_ESCAPES = /[^ -~\n]| \n|\n /;
const NEEDS_QUOTES = /^$|^(---|\.\.\.)|^[ #,[\]{}&*!|>'"%@`]|^[-?]( |$)|:( |$)| #| $|\n/;
/** What has a meaning in YAML 1.1 although dbt's files give it none, or an invalid one. */
const RESERVED = /^(=|<<|\d{4}-\d\d-\d\d|\d{4}-\d\d?-\d\d?([Tt]| +)\d\d?:\d\d:\d\d(\.\d*)?( *(Z|[-+]\d\d?(:\d\d)?))?)$/;
const ESCAPES = new Map(
  Array.from('\0\x07\b\t\n\v\f\r\x1b"\\\x85\xa0\u2028\u2029', (character, index) => [
    character,
    '0abtnvfre"\\N_LP'.charAt(index),
  ]),
);

function escaped(character: string): string {
  const letter = ESCAPES.get(character);
  if (letter !== undefined) return `\\${letter}`;
  if (/[ -~]/.test(character)) return character;
  const hex = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
  if (hex.length > 4) return `\\U${hex.padStart(8, '0')}`;
  return hex.length > 2 ? `\\u${hex.padStart(4, '0')}` : `\\x${hex.padStart(2, '0')}`;
}

/** A line that has passed the width ends at its next lone space. */
function folded(text: string, quote: string, { column, margin }: Place): string {
  const newLine = `\n${' '.repeat(margin ?? 0)}`;
  const tokens = text.match(/ +|\n+|[^ \n]+/g) ?? [];
  let used = column + quote.length;
  const pieces = tokens.map((token, index) => {
    const inner = index > 0 && index < tokens.length - 1;
    const wraps = token === ' ' && inner && used > WIDTH && margin !== undefined;
    const breaks = token.startsWith('\n');
    used = wraps || breaks ? (margin ?? 0) : used + token.length;
    return wraps ? newLine : breaks ? token + newLine : token;
  });
  return quote + pieces.join('') + quote;
}

/** Here a line ends with a backslash, before a space or after an escape. */
function doubleQuoted(text: string, { column, margin }: Place): string {
  const pieces = Array.from(text, escaped);
  let [output, used, fresh] = ['"', column + 1, true];
  for (const [index, piece] of pieces.entries()) {
    const isEscape = piece.length > 1;
    if (isEscape) [output, used] = [output + piece, used + piece.length];
    const mayWrap = margin !== undefined && index > 0 && index < pieces.length - 1;
    if (mayWrap && (piece === ' ' || isEscape || fresh) && used - Number(isEscape) > WIDTH) {
      const guard = pieces[index + Number(isEscape)] === ' ' ? '\\' : '';
      [output, used] = [`${output}\\\n${' '.repeat(margin)}${guard}`, margin + guard.length];
    }
    if (!isEscape) [output, used] = [output + piece, used + 1];
    fresh = isEscape;
  }
  return `${output}"`;
}

/** Text in the plainest of YAML's three inline styles that reads back the same. */
export function yamlText(text: string, place: Place): string {
  if (NEEDS_ESCAPES.test(text)) return doubleQuoted(text, place);
  const bare = !NEEDS_QUOTES.test(text) && !RESERVED.test(text) && load(text, { schema: DBT_SCHEMA }) === text;
  return bare ? folded(text, '', place) : folded(text.replaceAll("'", "''"), "'", place);
}
