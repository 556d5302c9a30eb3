import { checkText, COST, spend } from '../budget.js';
import { fail } from '../errors.js';
import { escapeNonAscii } from '../text/unicode.js';
import { fn, variadicFn, type Callable } from '../values/callable.js';
import { asciiDigits } from '../values/conversion.js';
import { escapeHtml, like, Markup } from '../values/markup.js';
import { PyObject, repr, str, type Value } from '../values/object.js';
import { formatValue } from './spec.js';

/** How a field such as `{0.name[1]}` reaches into a value: the same way as a template. */
export interface Access {
  getAttribute(subject: Value, name: string): Value;
  getItem(subject: Value, key: Value): Value;
}

const FIELD = /^((?:[^[!:{]|\[[^\]]*\])*)(?:!([^]))?(?::([^]*))?$/;
const STEP = /\.([^.[]+)|\[([^\]]+)\]/y;

/** `str.format` or `str.format_map`, bound to its string. */
export function formatMethod(subject: string | Markup, name: 'format' | 'format_map', access: Access): Callable {
  const fill = (args: readonly Value[], named: (key: string) => Value | undefined): Value =>
    like(subject, new FieldFiller(args, named, access, subject instanceof Markup).fill(str(subject), 0));
  if (name === 'format') return variadicFn(name, (args, kwargs) => fill(args, (key) => kwargs.get(key)));
  return fn(name, ['mapping', '/'], (map) =>
    fill([], (key) => (map instanceof PyObject ? map.getItem(key) : undefined)),
  );
}

class FieldFiller {
  private nextIndex = 0;
  private numbered = false;

  constructor(
    private readonly args: readonly Value[],
    private readonly named: (key: string) => Value | undefined,
    private readonly access: Access,
    private readonly escaping: boolean,
  ) {}

  fill(format: string, depth: number): string {
    if (depth > 2) fail('The fields of the format are nested too deeply.');
    spend(format.length >> 1);
    let result = '';
    for (let at = 0; at < format.length; at++) {
      const char = format.charAt(at);
      if (char !== '{' && char !== '}') {
        result += char;
      } else if (format[at + 1] === char) {
        result += format.charAt(at++);
      } else {
        const end = char === '{' ? fieldEnd(format, at) : -1;
        if (end < 0) fail(`The format has an unmatched '${char}'.`, `Write ${char}${char} for the character itself.`);
        spend(COST.macro);
        checkText((result += this.field(format.slice(at + 1, end), depth)).length);
        at = end;
      }
    }
    return result;
  }

  private field(text: string, depth: number): string {
    const [, path = '', conversion, specText = ''] = FIELD.exec(text) ?? fail(`{${text}} is not a format field.`);
    const value = convert(this.follow(path), conversion);
    const spec = this.fill(specText, depth + 1);
    if (!this.escaping) return formatValue(value, spec);
    if (!(value instanceof Markup)) return escapeHtml(formatValue(value, spec));
    return spec === '' ? value.text : fail('Text that is marked safe takes no format specification.');
  }

  private follow(path: string): Value {
    const head = /^[^.[]*/.exec(path)?.[0] ?? '';
    this.numbered ||= /^\p{Nd}+$/u.test(path);
    const key = path === '' ? this.nextIndex++ : asKey(head);
    if (this.numbered && this.nextIndex > 0) fail('A format cannot mix {} with numbered fields.');
    let value = typeof key === 'number' ? this.args[key] : this.named(key);
    if (value === undefined) return fail(`The format needs a value for {${key}}.`);
    for (let at = head.length; at < path.length;) {
      STEP.lastIndex = at;
      const [step, attribute, item = ''] = STEP.exec(path) ?? fail(`{${path}} is not a format field.`);
      value = attribute ? this.access.getAttribute(value, attribute) : this.access.getItem(value, asKey(item));
      at += step.length;
    }
    return value;
  }
}

function asKey(text: string): string | number {
  return /^\p{Nd}{1,15}$/u.test(text) ? Number(asciiDigits(text)) : text;
}

function fieldEnd(format: string, open: number): number {
  for (let at = open, depth = 0; at < format.length; at++) {
    if (format[at] === '{') depth++;
    else if (format[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

function convert(value: Value, conversion: string | undefined): Value {
  if (conversion === undefined) return value;
  if (conversion === 's') return str(value);
  if (conversion === 'r') return repr(value);
  return conversion === 'a' ? escapeNonAscii(repr(value)) : fail(`!${conversion} is not a format conversion.`);
}
