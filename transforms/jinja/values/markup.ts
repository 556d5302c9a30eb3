import { joinText } from '../budget.js';
import { replaceEach } from '../text/replacing.js';
import { codePoints, quote, textLength } from '../text/unicode.js';
import { PyObject, str, textOf, type Value } from './object.js';
import { itemAt } from './tuple.js';

/** A string that is safe in HTML. Text that is combined with it gets escaped. */
export class Markup extends PyObject {
  readonly typeName = 'Markup';

  constructor(readonly text: string) {
    super();
  }

  override getItem(key: Value): Value | undefined {
    const char = itemAt(codePoints(this.text), key);
    return typeof char === 'string' ? new Markup(char) : undefined;
  }

  override iterate(): Iterable<Value> {
    return this.text;
  }

  override size(): number {
    return textLength(this.text);
  }

  override str(): string {
    return this.text;
  }

  override repr(): string {
    return `Markup(${quote(this.text)})`;
  }

  override equals(other: Value): boolean {
    return textOf(other) === this.text;
  }

  override primitive(): string {
    return this.text;
  }
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  "'": '&#39;',
  '"': '&#34;',
};

/** The value as HTML text. Markup is taken as it is. */
export function escapeHtml(value: Value): string {
  return value instanceof Markup ? value.text : replaceEach(str(value), /[&<>'"]/g, (char) => ENTITIES[char] ?? char);
}

/** `text`, marked safe if the value that it was made from is. */
export function like(original: Value, text: string): string | Markup {
  return original instanceof Markup ? new Markup(text) : text;
}

/** Joins values, and escapes the others if any of them is Markup. */
export function joinMarkup(items: readonly Value[], separator: Value): string | Markup {
  if (separator instanceof Markup || items.some((item) => item instanceof Markup)) {
    return new Markup(joinText(items, escapeHtml, escapeHtml(separator)));
  }
  return joinText(items, str, str(separator));
}
