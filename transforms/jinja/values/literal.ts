import { TerraceError } from '../../diagnostics/error.js';
import { fail } from '../errors.js';
import { decodeEscapes, normalizeNewlines } from '../text/escapes.js';
import { parseDouble, parseInteger } from './conversion.js';
import { Dict } from './dict.js';
import { Float, narrow } from './number.js';
import type { Value } from './object.js';
import { PySet } from './set.js';
import { Tuple } from './tuple.js';

const MAX_DEPTH = 200;
const STRING = /([ru]?)('''|"""|'|")((?:\\[^]|[^\\])*?)\2/iy;
const NUMBER = /0[box]\w+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?[\d_]+)?/iy;
const WORD = /(?:True|False|None|set)\b/y;
const BLANK_IN_LINE = /(?:[ \t\f]|\\\n(?!$)|#.*)*/y;
const BLANK = /(?:[ \t\f\n]|\\\n|#.*)*/y;
const BLANK_LINES = /(?:[ \t\f]*(?:#.*)?\n)*/y;
const PLAUSIBLE = /^\s*(?:[-+.\d([{#\\]|[rRuU]?['"]|True|False|None|set)/;

/** Python's `ast.literal_eval`; undefined when the text is not a literal. */
export function literalEval(text: string): Value | undefined {
  if (!PLAUSIBLE.test(text)) return undefined;
  try {
    return new LiteralReader(normalizeNewlines(text).replace(/^[ \t]+/, '')).read();
  } catch (error) {
    if (error instanceof TerraceError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function refuse(): never {
  return fail('This is not a Python literal.');
}

class LiteralReader {
  private at = 0;
  /** Open brackets, inside which a line break is only a blank. */
  private depth = 0;

  constructor(private readonly text: string) {}

  read(): Value {
    this.match(BLANK_LINES);
    if (/[ \t]/.test(this.text.charAt(this.at))) refuse();
    const value = this.tupleOrValue(() => this.peek() === '' || this.peek() === '\n');
    this.match(BLANK_LINES);
    return /^(?:[ \t]*#.*)?$/.test(this.text.slice(this.at)) ? value : refuse();
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private peek(): string {
    this.match(this.depth > 0 ? BLANK : BLANK_IN_LINE);
    return this.text.charAt(this.at);
  }

  private take(char: string): boolean {
    if (this.peek() !== char) return false;
    this.at++;
    return true;
  }

  private tupleOrValue(atEnd: () => boolean): Value {
    const first = this.value();
    if (this.peek() !== ',') return first;
    const items = [first];
    while (this.take(',') && !atEnd()) items.push(this.value());
    return new Tuple(items);
  }

  private value(): Value {
    const char = this.peek();
    if (this.take('-') || this.take('+')) return this.signed(char === '-');
    if (this.take('(')) return this.enclosed(')', () => this.parenthesized());
    if (this.take('[')) return this.enclosed(']', () => this.items(']'));
    if (this.take('{')) return this.enclosed('}', () => this.dictOrSet());
    const word = this.match(WORD)?.[0];
    if (word === 'set') return this.take('(') ? this.enclosed(')', () => new PySet()) : refuse();
    if (word !== undefined) return word === 'None' ? null : word === 'True';
    return this.strings() ?? this.number();
  }

  private enclosed(close: string, inside: () => Value): Value {
    if (++this.depth > MAX_DEPTH) refuse();
    const value = inside();
    if (!this.take(close)) refuse();
    this.depth--;
    return value;
  }

  private parenthesized(): Value {
    return this.peek() === ')' ? new Tuple([]) : this.tupleOrValue(() => this.peek() === ')');
  }

  private items(close: string): Value[] {
    const items: Value[] = [];
    while (this.peek() !== close) {
      items.push(this.value());
      if (!this.take(',')) break;
    }
    return items;
  }

  private dictOrSet(): Value {
    const dict = new Dict();
    while (this.peek() !== '}') {
      const key = this.value();
      if (!this.take(':')) {
        return dict.size() > 0 ? refuse() : new PySet([key, ...(this.take(',') ? this.items('}') : [])]);
      }
      dict.set(key, this.value());
      if (!this.take(',')) break;
    }
    return dict;
  }

  private signed(negative: boolean): Value {
    const unsigned = (): Value => (this.take('(') ? this.enclosed(')', unsigned) : this.number());
    const value = unsigned();
    if (!negative) return value;
    if (value instanceof Float) return new Float(-value.value);
    return typeof value === 'number' || typeof value === 'bigint' ? narrow(-BigInt(value)) : refuse();
  }

  private number(): Value {
    const text = this.match(NUMBER)?.[0] ?? refuse();
    if (/^0x/i.test(text) || !/[.e]/i.test(text)) return parseInteger(text, 0) ?? refuse();
    return new Float(parseDouble(text) ?? refuse());
  }

  private strings(): string | undefined {
    let joined: string | undefined;
    for (let found = this.match(STRING); found; this.peek(), found = this.match(STRING)) {
      const [whole, prefix = '', mark = '', body = ''] = found;
      const unclosedTriple = whole.length === prefix.length + 2 && this.text[this.at] === mark;
      if (unclosedTriple || (mark.length === 1 && body.replace(/\\[^]/g, '').includes('\n'))) refuse();
      joined = (joined ?? '') + (prefix.toLowerCase() === 'r' ? body : decodeEscapes(body));
    }
    return joined;
  }
}
