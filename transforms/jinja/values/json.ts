import { COST, joinText, repeatText, spend } from '../budget.js';
import { fail } from '../errors.js';
import { replaceEach } from '../text/replacing.js';
import { entriesOf, type Entry } from './dict.js';
import { spendOnInt } from './int-size.js';
import { Float } from './number.js';
import { describe, textOf, type Value } from './object.js';
import { order } from './order.js';
import { Tuple } from './tuple.js';

export interface JsonOptions {
  readonly sortKeys?: boolean;
  /** A number of spaces, or the text itself. */
  readonly indent?: number | string;
  /** Whether characters beyond ASCII are escaped, as they are by default. */
  readonly ascii?: boolean;
}

/** Python's `json.dumps`. */
export function jsonDumps(value: Value, { sortKeys = false, indent, ascii = true }: JsonOptions = {}): string {
  const unit = typeof indent === 'number' ? repeatText(' ', indent) : indent;
  const enclosing: Value[] = [];
  const quote = (text: string): string => (ascii ? jsonString(text) : JSON.stringify(text));

  function layOut<T>(open: string, parts: readonly T[], show: (part: T) => string, close: string): string {
    spend(COST.call + (enclosing.length >> 3));
    if (unit === undefined || parts.length === 0) return open + joinText(parts, show, ', ') + close;
    const margin = `\n${repeatText(unit, enclosing.length - 1)}`;
    return open + margin + unit + joinText(parts, show, `,${margin}${unit}`) + margin + close;
  }

  function member([key, item]: Entry): string {
    const name = textOf(key) ?? scalar(key) ?? fail(`Cannot use ${describe(key)} as a key in JSON.`);
    return `${quote(name)}: ${write(item)}`;
  }

  function container(item: Value): string {
    if (Array.isArray(item)) return layOut('[', item, write, ']');
    if (item instanceof Tuple) return layOut('[', item.items, write, ']');
    const entries = Array.from(entriesOf(item) ?? fail(`Cannot convert ${describe(item)} to JSON.`));
    if (sortKeys) entries.sort((a, b) => order(a[0], b[0]) || 0);
    return layOut('{', entries, member, '}');
  }

  function write(item: Value): string {
    const string = textOf(item);
    const simple = string === undefined ? scalar(item) : quote(string);
    if (simple !== undefined) return simple;
    if (enclosing.includes(item)) fail('Cannot convert a value that contains itself to JSON.');
    enclosing.push(item);
    const text = container(item);
    enclosing.pop();
    return text;
  }

  return write(value);
}

function scalar(value: Value): string | undefined {
  if (value instanceof Float && value.constructor !== Float) {
    fail('Cannot convert a decimal to JSON.', 'Put `| float` or `| string` after it.');
  }
  if (value instanceof Float) return Number.isFinite(value.value) ? value.repr() : String(value.value);
  if (typeof value === 'bigint') spendOnInt(value);
  return value === null || typeof value !== 'object' ? String(value) : undefined;
}

export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

function jsonString(text: string): string {
  return replaceEach(JSON.stringify(text), /[^ -~]/g, unicodeEscape);
}
