import { byCharacter, COST, joinText, spend } from '../budget.js';
import { fail, isFault } from '../errors.js';
import { splitLines } from '../text/splitting.js';
import { compareText, quote, SPACE, textLength } from '../text/unicode.js';
import { Dict, type Entry } from '../values/dict.js';
import { repr, typeName, type Value } from '../values/object.js';
import { order } from '../values/order.js';
import { PySet } from '../values/set.js';
import { Tuple } from '../values/tuple.js';
import { failIfUndefined } from '../values/undefined.js';

const WIDTH = 80;
const WORD_AND_GAP = new RegExp(`[^${SPACE}]+[${SPACE}]*|[${SPACE}]+`, 'g');

/** Python's `pprint.pformat`. */
export function prettyPrint(value: Value): string {
  return layOut(value, 0, 0, true);
}

function qualifiedType(value: Value): string {
  const name = typeName(value);
  return name === 'Markup' ? 'markupsafe.Markup' : name;
}

/** Keys of different types still get an order: that of their types' names. */
function anyOrder(a: Value, b: Value): number {
  failIfUndefined(a);
  failIfUndefined(b);
  try {
    return order(a, b) || 0;
  } catch (error) {
    if (isFault(error)) return compareText(qualifiedType(a), qualifiedType(b));
    throw error;
  }
}

function sortedEntries(dict: Dict): Entry[] {
  return Array.from(dict.entries()).sort((a, b) => anyOrder(a[0], b[0]));
}

function sequenceOf(value: Value): [open: string, items: readonly Value[], close: string] | undefined {
  if (Array.isArray(value)) return ['[', value, ']'];
  if (!(value instanceof Tuple) || value.typeName !== 'tuple') return undefined;
  return ['(', value.items, value.size() === 1 ? ',)' : ')'];
}

function oneLine(value: Value, enclosing: readonly Value[] = []): string {
  if (enclosing.includes(value)) fail('Cannot pretty-print a value that contains itself.');
  spend(COST.call + (enclosing.length >> 2));
  const show = (item: Value): string => oneLine(item, [...enclosing, value]);
  if (value instanceof Dict) {
    return `{${joinText(sortedEntries(value), (entry) => entry.map(show).join(': '), ', ')}}`;
  }
  const sequence = sequenceOf(value);
  return sequence ? sequence[0] + joinText(sequence[1], show, ', ') + sequence[2] : repr(value);
}

/** `indent` is the column where the value starts, and `reserve` the room for what must follow on its last line. */
function layOut(value: Value, indent: number, reserve: number, outermost = false): string {
  const line = oneLine(value);
  if (textLength(line) <= WIDTH - indent - reserve) return line;
  if (typeof value === 'string') return layOutText(value, indent, reserve, outermost);
  const separator = `,\n${' '.repeat(indent + 1)}`;
  if (value instanceof Dict) {
    const pairs = sortedEntries(value).map(([key, item], index) => {
      const label = `${oneLine(key)}: `;
      return label + layOut(item, indent + 1 + textLength(label), index === value.size() - 1 ? reserve + 1 : 1);
    });
    return `{${joinText(pairs, String, separator)}}`;
  }
  const members = value instanceof PySet && value.size() > 0 ? Array.from(value.iterate()).sort(anyOrder) : undefined;
  const sequence = members ? (['{', members, '}'] as const) : sequenceOf(value);
  if (!sequence) return line;
  const [open, items, close] = sequence;
  const last = items.length - 1;
  const lines = items.map((item, index) => layOut(item, indent + 1, index === last ? reserve + close.length : 1));
  return open + joinText(lines, String, separator) + close;
}

/** Long text becomes adjacent literals, broken after line ends and between words. */
function layOutText(text: string, column: number, after: number, outermost: boolean): string {
  const indent = column + Number(outermost);
  const reserve = after + Number(outermost);
  const fits = (piece: string, last: boolean): boolean =>
    textLength(quote(piece)) <= WIDTH - indent - (last ? reserve : 0);
  const pieces = splitLines(byCharacter(text), true).flatMap((line, lineIndex, lines) => {
    const lastLine = lineIndex === lines.length - 1;
    if (fits(line, lastLine)) return [line];
    const parts: string[] = [];
    let current = '';
    line.match(WORD_AND_GAP)?.forEach((word, index, words) => {
      if (current !== '' && !fits(current + word, lastLine && index === words.length - 1)) {
        parts.push(current);
        current = '';
      }
      current += word;
    });
    return [...parts, current];
  });
  if (pieces.length <= 1) return quote(text);
  const joined = joinText(pieces, quote, `\n${' '.repeat(indent)}`);
  return outermost ? `(${joined})` : joined;
}
