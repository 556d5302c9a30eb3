import { byCharacter, joinText, repeatText, spend } from '../budget.js';
import { fail } from '../errors.js';
import { character } from '../formatting/spec.js';
import { capitalize, caseFold, isLower, isTitle, isUpper, swapCase, title } from '../text/casing.js';
import { mapCharacters } from '../text/replacing.js';
import { replace, split, splitFromRight, splitLines, strip } from '../text/splitting.js';
import { isPrintable, textLength, trimSpace } from '../text/unicode.js';
import { failType, intArgument, isAbsent, textArgument, type Optional } from '../values/arguments.js';
import { Dict, entriesOf } from '../values/dict.js';
import { toList } from '../values/iteration.js';
import { intOf } from '../values/number.js';
import { PyObject, textOf, type Value } from '../values/object.js';
import { itemAt, Tuple } from '../values/tuple.js';
import { keywordMethod, method, methodTable, type Method } from './method.js';
import { SEARCH_METHODS } from './string-search.js';

function separatorOf(value: Optional): string {
  return textArgument(value, 'The separator') || fail('The separator cannot be empty.');
}

function splitter(splitText: typeof split): Method<string> {
  return keywordMethod(['sep?', 'maxsplit?'], (text, separator, limit) =>
    splitText(text, isAbsent(separator) ? undefined : separatorOf(separator), intArgument(limit, "'maxsplit'", -1)),
  );
}

function partitioner(fromRight: boolean): Method<string> {
  return method(['sep'], (text, value = null) => {
    const separator = separatorOf(value);
    const at = fromRight ? text.lastIndexOf(separator) : text.indexOf(separator);
    if (at < 0) return new Tuple(fromRight ? ['', '', text] : [text, '', '']);
    return new Tuple([text.slice(0, at), value, text.slice(at + separator.length)]);
  });
}

function stripper(ends: 'left' | 'right' | 'both'): Method<string> {
  return method(['chars?'], (text, chars) =>
    strip(text, isAbsent(chars) ? undefined : textArgument(chars, 'The characters to strip'), ends),
  );
}

/** `share` says how much of the padding goes before the text. */
function justifier(share: (gap: number, width: number) => number): Method<string> {
  return method(['width', 'fillchar?'], (text, size, char = ' ') => {
    const width = intArgument(size, 'The width');
    const fill = textArgument(char, 'The fill character');
    if (textLength(fill) !== 1) fail('The fill must be exactly one character.');
    const gap = Math.max(0, width - textLength(text));
    const before = share(gap, width);
    return repeatText(fill, before) + text + repeatText(fill, gap - before);
  });
}

function zeroFill(text: string, width: Optional): string {
  const zeros = repeatText('0', intArgument(width, 'The width') - textLength(text));
  return /^[+-]/.test(text) ? text.charAt(0) + zeros + text.slice(1) : zeros + text;
}

function expandTabs(text: string, tabSize: Optional): string {
  const size = intArgument(tabSize, 'The tab size', 8);
  let column = 0;
  return mapCharacters(text, (char) => {
    const piece = char === '\t' ? repeatText(' ', size > 0 ? size - (column % size) : 0) : char;
    column = char === '\n' || char === '\r' ? 0 : column + textLength(piece);
    return piece;
  });
}

function pointOf(char: string): number {
  return textLength(char) === 1 ? (char.codePointAt(0) ?? 0) : fail('A key to translate must be one character.');
}

function makeTranslation(_: string, from: Value = null, to?: Optional, drop: Value = ''): Value {
  if (to === undefined) {
    const entries = Array.from(entriesOf(from) ?? failType('A single argument of maketrans()', 'a dict', from));
    return new Dict(entries.map(([key, value]) => [intOf(key) ?? pointOf(textArgument(key, 'A key')), value]));
  }
  const points = (value: Value): number[] =>
    Array.from(byCharacter(textArgument(value, 'An argument of maketrans()')), pointOf);
  const [keys, values] = [points(from), points(to)];
  if (keys.length !== values.length) fail('The first two arguments of maketrans() must have the same length.');
  const table = new Dict(keys.map((key, index) => [key, values[index] ?? null]));
  for (const key of points(drop)) table.set(key, null);
  return table;
}

function translate(text: string, table: Value = null): string {
  return mapCharacters(text, (char) => {
    let found: Value | undefined;
    if (typeof table === 'string' || Array.isArray(table)) found = itemAt(table, pointOf(char));
    else if (table instanceof PyObject && table.isSequence) found = table.getItem(pointOf(char));
    else failType('The table', 'a dict', table);
    if (isAbsent(found)) return found === null ? '' : char;
    return textOf(found) ?? character(intOf(found) ?? failType('A translation', 'a string, an int or None', found));
  });
}

function of(compute: (text: string) => Value): Method<string> {
  return method([], compute);
}

export const STRING_METHODS = methodTable<string>({
  ...SEARCH_METHODS,
  capitalize: of((text) => {
    spend(text.length >> 2);
    return capitalize(text);
  }),
  casefold: of((text) => caseFold(byCharacter(text))),
  center: justifier((gap, width) => Math.floor(gap / 2) + (gap % 2) * Math.abs(width % 2)),
  encode: () => fail('encode() is not supported, because there are no bytes values.'),
  expandtabs: keywordMethod(['tabsize?'], expandTabs),
  isalnum: of((text) => /^[\p{L}\p{N}]+$/u.test(text)),
  isalpha: of((text) => /^\p{L}+$/u.test(text)),
  isascii: of((text) => !/[\x80-\uffff]/.test(text)),
  isdecimal: of((text) => /^\p{Nd}+$/u.test(text)),
  isdigit: of((text) => /^[\p{Nd}²³¹⁰⁴-⁹₀-₉①-⑨⑴-⑼⒈-⒐⓪⓵-⓽⓿❶-❾➀-➈➊-➒]+$/u.test(text)),
  isidentifier: of((text) => /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(text)),
  islower: of((text) => isLower(byCharacter(text))),
  isnumeric: of((text) => /^[\p{N}零一二三四五六七八九十百千万萬億兆]+$/u.test(text)),
  isprintable: of((text) => isPrintable(byCharacter(text))),
  isspace: of((text) => text !== '' && trimSpace(text) === ''),
  istitle: of((text) => isTitle(byCharacter(text))),
  isupper: of((text) => isUpper(byCharacter(text))),
  join: method(['iterable'], (separator, items = null) =>
    joinText(toList(items), (item) => textArgument(item, 'Each item to join'), separator),
  ),
  ljust: justifier(() => 0),
  lower: of((text) => text.toLowerCase()),
  lstrip: stripper('left'),
  maketrans: method(['x', 'y?', 'z?'], makeTranslation),
  partition: partitioner(false),
  removeprefix: method(['prefix'], (text, value) => {
    const prefix = textArgument(value, 'The prefix');
    return text.startsWith(prefix) ? text.slice(prefix.length) : text;
  }),
  removesuffix: method(['suffix'], (text, value) => {
    const suffix = textArgument(value, 'The suffix');
    return text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text;
  }),
  replace: method(['old', 'new', 'count?'], (text, old, replacement, count) =>
    replace(
      text,
      textArgument(old, 'The text to replace'),
      textArgument(replacement, 'The replacement'),
      intArgument(count, 'The count', -1),
    ),
  ),
  rjust: justifier((gap) => gap),
  rpartition: partitioner(true),
  rsplit: splitter(splitFromRight),
  rstrip: stripper('right'),
  split: splitter(split),
  splitlines: keywordMethod(['keepends?'], (text, keep) => splitLines(text, intArgument(keep, "'keepends'", 0) !== 0)),
  strip: stripper('both'),
  swapcase: of((text) => swapCase(byCharacter(text))),
  title: of((text) => title(byCharacter(text))),
  translate: method(['table'], translate),
  upper: of((text) => text.toUpperCase()),
  zfill: method(['width'], zeroFill),
});
