import {
  Dict,
  fail,
  fn,
  joinText,
  PyObject,
  repr,
  substring,
  textArgument,
  textLength,
  Tuple,
  variadicFn,
  type Value,
} from '../../../jinja/index.js';
import { readReplacement, type Replacement } from './replacement.js';
import type { Translation } from './translation.js';

/** Python's `re.Match`. */
export class Match extends PyObject {
  readonly typeName = 're.Match';
  /** In UTF-16 units, where templates count characters. */
  readonly start: number;
  readonly end: number;

  constructor(
    private readonly found: RegExpExecArray,
    private readonly translation: Translation,
    /** The attributes that all matches of one search share. */
    private readonly search: ReadonlyMap<string, Value>,
  ) {
    super();
    this.start = found.index;
    this.end = found.index + found[0].length;
  }

  group(key: Value): string | null {
    const bounds = this.bounds(key);
    return bounds ? this.found.input.slice(...bounds) : null;
  }

  groups(fallback: Value): Value[] {
    return Array.from({ length: this.translation.closed.size }, (_, index) => this.group(index + 1) ?? fallback);
  }

  expand(replacement: Replacement): string {
    return joinText(replacement, (part) => (typeof part === 'string' ? part : (this.group(part) ?? '')), '');
  }

  override getItem(key: Value): Value | undefined {
    return this.numberOf(key) === undefined ? undefined : this.group(key);
  }

  override getAttr(name: string): Value | undefined {
    const names = [...this.translation.names];
    switch (name) {
      case 'group':
        return variadicFn(name, (keys) =>
          keys.length > 1 ? new Tuple(keys.map((key) => this.group(key))) : this.group(keys[0] ?? 0),
        );
      case 'groups':
        return fn(name, ['default?'], (fallback = null) => new Tuple(this.groups(fallback)));
      case 'groupdict':
        return fn(
          name,
          ['default?'],
          (fallback = null) => new Dict(names.map(([key]) => [key, this.group(key) ?? fallback])),
        );
      case 'span':
        return fn(name, ['group?'], (key = 0) => new Tuple(this.span(key)));
      case 'start':
      case 'end':
        return fn(name, ['group?'], (key = 0) => this.span(key)[name === 'start' ? 0 : 1] ?? -1);
      case 'expand':
        return fn(name, ['template'], (text) =>
          this.expand(readReplacement(textArgument(text, 'The replacement'), this.translation)),
        );
      case 'lastindex':
        return this.lastGroup();
      case 'lastgroup':
        return names.find(([, number]) => number === this.lastGroup())?.[0] ?? null;
      default:
        return this.search.get(name);
    }
  }

  override repr(): string {
    return `<re.Match object; span=(${this.span(0).join(', ')}), match=${substring(repr(this.group(0)), 0, 50)}>`;
  }

  private numberOf(key: Value): number | undefined {
    if (typeof key === 'string') return this.translation.names.get(key);
    return typeof key === 'number' && key >= 0 && key <= this.translation.closed.size ? key : undefined;
  }

  private bounds(key: Value): [number, number] | undefined {
    const number = this.numberOf(key) ?? fail(`The pattern has no group ${repr(key)}.`);
    if (number === 0) return [this.start, this.end];
    const bounds = this.found.indices?.groups?.[`g${number}`];
    const { unknown, forgotten, scanner } = this.translation;
    if (unknown.has(number) || (!bounds && forgotten.has(number))) {
      scanner.lacking('reading a group that a repetition can skip', 'Capture the whole repetition, or use (?:...).');
    }
    return bounds;
  }

  private span(key: Value): number[] {
    return this.bounds(key)?.map((index) => textLength(this.found.input.slice(0, index))) ?? [-1, -1];
  }

  private lastGroup(): number | null {
    return [...this.translation.closed.keys()].findLast((number) => this.bounds(number)) ?? null;
  }
}
