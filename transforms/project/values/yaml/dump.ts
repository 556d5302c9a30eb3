import { unsupported } from '../../../diagnostics/unsupported.js';
import {
  Dict,
  Float,
  joinText,
  PySet,
  repr,
  sortBy,
  spend,
  textLength,
  Tuple,
  type Value,
} from '../../../jinja/index.js';
import { DateTime } from '../date-time.js';
import { yamlText, type Place } from './scalars.js';

/** A longer key is written after a `?`, on a line of its own. */
const LONGEST_KEY = 122;

const SCALAR_STEPS = 10;

function itemsOf(value: Value): readonly Value[] | undefined {
  return Array.isArray(value) ? value : value instanceof Tuple ? value.items : undefined;
}

function scalar(value: Value, place: Place): string {
  spend(SCALAR_STEPS + (typeof value === 'string' ? 2 * value.length : 0));
  if (typeof value === 'string') return yamlText(value, place);
  if (value instanceof DateTime) return value.str();
  if (value instanceof Float)
    return value
      .repr()
      .replace(/inf|nan/, '.$&')
      .replace(/^(-?\d+)e/, '$1.0e');
  if (value instanceof Dict) return '{}';
  if (typeof value === 'bigint') return repr(value);
  return typeof value === 'object' && value !== null ? '[]' : String(value);
}

class Dumper {
  /** The values that occur more than once, which are written the first time and referred to after that. */
  private readonly anchors = new Map<Value, string>();
  private readonly seen = new Set<Value>();
  private readonly written = new Set<Value>();

  constructor(private readonly sortKeys: boolean) {}

  /** Whether YAML can hold the value. */
  survey(value: Value): boolean {
    if (typeof value !== 'object' || value === null || value.constructor === Float) return true;
    if (value instanceof PySet) throw unsupported('a set in toyaml()', undefined, 'Put `| list` after it.');
    if (value instanceof Tuple && value.size() === 0) return true;
    if (this.seen.has(value)) {
      if (!this.anchors.has(value)) this.anchors.set(value, `id${String(this.anchors.size + 1).padStart(3, '0')}`);
      return true;
    }
    this.seen.add(value);
    const parts = value instanceof Dict ? this.entries(value).flatMap(([key, item]) => [key, item]) : itemsOf(value);
    return parts ? parts.every((part) => this.survey(part)) : value instanceof DateTime;
  }

  /** What follows a `-`, `?` or `:` that ends at `column`. `margin` is where the value's own lines start. */
  node(value: Value, column: number, margin: number, afterKey = false): string {
    const anchor = this.anchors.get(value);
    if (anchor && this.written.has(value)) return ` *${anchor}`;
    this.written.add(value);
    const label = anchor ? ` &${anchor}` : '';
    const items = itemsOf(value);
    // A list under a key is not indented.
    const indent = items && afterKey ? margin - 2 : margin;
    const lines =
      value instanceof Dict
        ? this.entries(value).map(([key, item]) => this.entry(key, item, indent))
        : items?.map((item) => `-${this.node(item, indent + 1, indent + 2)}`);
    if (!lines?.length) return `${label} ${scalar(value, { column: column + 1, margin: margin || 2 })}`;
    const newLine = `\n${' '.repeat(indent)}`;
    return label + (afterKey || anchor ? newLine : ' ') + joinText(lines, String, newLine);
  }

  private entry(key: Value, value: Value, indent: number): string {
    const long = typeof key === 'string' && (/^$|[\n\x85\u2028\u2029]/.test(key) || textLength(key) > LONGEST_KEY);
    if (long || key instanceof Tuple) {
      const [name, item] = [key, value].map((part) => this.node(part, indent + 1, indent + 2));
      return `?${name ?? ''}\n${' '.repeat(indent)}:${item ?? ''}`;
    }
    const name = `${scalar(key, { column: indent, margin: undefined })}:`;
    return name + this.node(value, indent + name.length, indent + 2, true);
  }

  private entries(dict: Dict): [Value, Value][] {
    const keys = [...dict.keys()];
    const sortable = this.sortKeys && new Set(keys.map((key) => (key === null ? key : typeof key))).size === 1;
    return (sortable ? sortBy(keys, (key) => key) : keys).map((key) => [key, dict.get(key) ?? null]);
  }
}

/** PyYAML's `safe_dump`, whose quoting and line breaks js-yaml cannot give. Undefined for what YAML cannot hold. */
export function dumpYaml(value: Value, sortKeys: boolean): string | undefined {
  const dumper = new Dumper(sortKeys);
  if (!dumper.survey(value)) return undefined;
  const text = dumper.node(value, -1, 0).slice(1);
  const closed = value instanceof Dict || itemsOf(value) !== undefined || /^['"]/.test(text);
  return closed ? `${text}\n` : `${text}\n...\n`;
}
