import { CONTROLS, SPACE } from '../../../jinja/index.js';
import { FLAGS, type Scanner } from './scanner.js';

const UNICODE_SETS = { d: '\\p{Nd}', s: SPACE, w: '\\p{L}\\p{N}_' };
const ASCII_SETS = { d: '0-9', s: '\\t-\\r ', w: 'A-Za-z0-9_' };

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

export function literal(character: string): string {
  return /[a-z]/i.test(character) ? character : `\\u{${codeOf(character).toString(16)}}`;
}

/** `\d`, `\s`, `\w` or their capitals, which in Python cover every script. */
export function category(letter: string, flags: number): string {
  const sets = flags & FLAGS.ASCII ? ASCII_SETS : UNICODE_SETS;
  const small = letter.toLowerCase() as keyof typeof sets;
  return `[${small === letter ? '' : '^'}${sets[small]}]`;
}

export function octal(scanner: Scanner, digits: string): string {
  const code = parseInt(digits, 8);
  return code > 255 ? scanner.invalid(`\\${digits} is above \\377`) : String.fromCharCode(code);
}

/** The character that follows a backslash stands for. */
export function escapedCharacter(scanner: Scanner): string {
  const [digits] = scanner.take(/[0-7]{1,3}/y) ?? [];
  if (digits) return octal(scanner, digits);
  const [hex] = scanner.take(/x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}/y) ?? [];
  if (hex) return String.fromCodePoint(parseInt(hex.slice(1), 16));
  if (scanner.take(/N\{/y)) scanner.lacking('a character given by its name', 'Write the character itself.');
  const character = scanner.character();
  return (
    CONTROLS[character] ?? (/[a-z\d]/i.test(character) ? scanner.invalid(`\\${character} means nothing`) : character)
  );
}

/** What follows a `[`. */
export function characterClass(scanner: Scanner, flags: number): string {
  const negated = scanner.take(/\^/y) !== undefined;
  const member = (): string => (scanner.take(/\\/y) ? escapedCharacter(scanner) : scanner.character());
  const categories: string[] = [];
  let listed = '';
  do {
    const [, letter] = scanner.take(/\\([dsw])/iy) ?? [];
    const first = letter ? undefined : member();
    if (scanner.take(/-(?!\])/y)) {
      const last = member();
      if (first === undefined || codeOf(last) < codeOf(first)) return scanner.invalid('a range is out of order');
      listed += `${literal(first)}-${literal(last)}`;
    } else if (first === undefined) categories.push(category(letter ?? '', flags));
    else listed += literal(first);
  } while (!scanner.take(/\]/y));
  // One class cannot hold the complement of another, and a choice between overlapping ones would backtrack.
  const complements = categories.filter((set) => set.startsWith('[^'));
  const plain = listed + categories.map((set) => (complements.includes(set) ? '' : set.slice(1, -1))).join('');
  if (complements.length === 0) return `[${negated ? '^' : ''}${plain}]`;
  return `(?:(?${negated ? '!' : '='}[${plain}]|${complements.join('|')})[^])`;
}
