import { load, YAMLException, type EventType, type State } from 'js-yaml';
import { TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import { Dict, PyObject, repr, type Value } from '../../jinja/index.js';
import { DBT_SCHEMA } from './yaml-schema.js';

/** Where each item of a list or mapping starts, by index or key. */
export type Offsets = WeakMap<Dict | Value[], Map<Value, number>>;

/**
 * js-yaml builds plain objects, which turn keys into text and put the numeric ones first. Each scalar is therefore
 * boxed as it is read, and a box used as a key prints as a name that keeps its place and leads back to its value.
 */
class Box {
  constructor(
    readonly value: Value,
    readonly offset: number,
    private readonly keys: Map<string, Value>,
  ) {}

  // Without a tag of its own, js-yaml would not call toString.
  get [Symbol.toStringTag](): string {
    return 'Box';
  }

  toString(): string {
    const name = typeof this.value === 'string' ? `s${this.value}` : `v${repr(this.value)}`;
    this.keys.set(name, this.value);
    return name;
  }
}

const QUOTE_REMEDY = 'Put quotes around a value that starts with {{.';

export function parseYaml(source: SourceText): { value: Value; offsets: Offsets } {
  const keys = new Map<string, Value>();
  const starts = new Map<unknown, number>();
  const open: number[] = [];
  const offsets: Offsets = new WeakMap();
  // An alias shares its anchor's value, so that nested aliases cannot multiply the work.
  const converted = new Map<unknown, Value>();

  function listener(event: EventType, state: State): void {
    if (event === 'open') {
      open.push(state.position);
      return;
    }
    const start = open.pop() ?? 0;
    const result: unknown = state.result;
    if (result instanceof Box) return;
    if (typeof result === 'object' && result !== null && !(result instanceof PyObject)) {
      if (!starts.has(result)) starts.set(result, start);
    } else {
      // js-yaml gives a text's last line a line break that it does not have, which a block of text would keep.
      const isLastBlock = state.position > source.text.length && /^\s*[|>]/.test(source.text.slice(start));
      state.result = new Box(
        isLastBlock && typeof result === 'string' ? result.replace(/\n$/, '') : (result as Value),
        start,
        keys,
      );
    }
  }

  function convert(raw: unknown, holders: readonly unknown[]): Value {
    if (raw instanceof Box) return raw.value;
    if (typeof raw !== 'object' || raw === null) return null;
    const done = converted.get(raw);
    if (done !== undefined) return done;
    const offset = starts.get(raw) ?? 0;
    if (holders.includes(raw)) throw invalid(source, offset, 'an alias refers to itself', 'Remove the alias.');
    const places = new Map<Value, number>();
    const value: Dict | Value[] = Array.isArray(raw) ? [] : new Dict();
    for (const [name, item] of Object.entries(raw)) {
      const key = Array.isArray(value) ? value.length : keys.get(name);
      if (key === undefined) throw invalid(source, offset, 'a key is a list or a mapping', QUOTE_REMEDY);
      if (Array.isArray(value)) value.push(convert(item, [...holders, raw]));
      else value.set(key, convert(item, [...holders, raw]));
      const start = item instanceof Box ? item.offset : starts.get(item);
      if (start !== undefined) places.set(key, start);
    }
    offsets.set(value, places);
    converted.set(raw, value);
    return value;
  }

  try {
    // `json` lets a repeated key win, as it does in dbt.
    return { value: convert(load(source.text, { schema: DBT_SCHEMA, json: true, listener }), []), offsets };
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = Math.min((error as Partial<YAMLException>).mark?.position ?? 0, source.text.trimEnd().length);
    throw invalid(source, offset, error.reason, `Check the indentation and the quotes here. ${QUOTE_REMEDY}`);
  }
}

function invalid(source: SourceText, offset: number, reason: string, remedy: string): TerraceError {
  return new TerraceError('syntax', `This is not valid YAML: ${reason}.`, { location: { source, offset }, remedy });
}
