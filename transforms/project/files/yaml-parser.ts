import { load, YAMLException, type EventType, type State } from 'js-yaml';
import { TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import { PyObject, type Span, type Value } from '../../jinja/index.js';
import { refuseStrayDash } from './yaml-empty-items.js';
import { explained, MAX_DEPTH, pastLimit } from './yaml-faults.js';
import { DBT_SCHEMA, MERGE_TAG } from './yaml-schema.js';
import { Box, MERGE, ValueBuilder, type Keys, type Offsets } from './yaml-values.js';

export type { Offsets };

const KEEPS_BLANK_LINES = /(?:\s|#.*\n|[&!]\S*\s)*[|>]\d?\+/y;

/** js-yaml gives a text's last line a line break that it does not have, which a block of text would keep. */
function withoutAddedBreak(block: string, text: string, start: number): string {
  KEEPS_BLANK_LINES.lastIndex = start;
  const endsBlank = /^ *$/.test(text.slice(text.lastIndexOf('\n') + 1));
  const holdsLastLine = !endsBlank || KEEPS_BLANK_LINES.test(text) || /(?:^|\n) +\n$/.test(block);
  return holdsLastLine ? block.replace(/\n$/, '') : block;
}

export function parseYaml(source: SourceText): { value: Value; offsets: Offsets } {
  // js-yaml would drop a byte-order mark, and count its places without it.
  const text = source.text.replace(/^\ufeff/, '');
  const shift = source.text.length - text.length;
  const keys: Keys = new Map();
  const starts = new Map<unknown, number>();
  const open: number[] = [];
  const scalars: Span[] = [];

  function listener(event: EventType, state: State & { tag?: string | null }): void {
    if (event === 'open') {
      open.push(state.position);
      return;
    }
    const start = open.pop() ?? 0;
    const result: unknown = state.result;
    if (state.tag === MERGE_TAG) {
      // js-yaml merges in another order than dbt does, so it must not know this key for what it is.
      state.tag = '?';
      state.result = new Box(MERGE, start + shift, keys);
    } else if (typeof result !== 'object' || result === null || result instanceof PyObject) {
      if (typeof result === 'string') scalars.push({ start: start + shift, end: state.position + shift });
      const isLast = state.position > text.length && typeof result === 'string';
      state.result = new Box(isLast ? withoutAddedBreak(result, text, start) : (result as Value), start + shift, keys);
    } else if (!(result instanceof Box) && !starts.has(result)) {
      starts.set(result, start + shift);
    }
  }

  try {
    // `json` lets a repeated key win, as it does in dbt. js-yaml counts a scalar and its possible key as levels too.
    const options = { schema: DBT_SCHEMA, json: true, listener, maxDepth: MAX_DEPTH + 2 };
    const raw = load(text, options);
    refuseStrayDash(source, scalars, Infinity);
    const builder = new ValueBuilder(source, keys, starts);
    return { value: builder.build(raw).value, offsets: builder.offsets };
  } catch (error) {
    if (error instanceof YAMLException) {
      const fault = explained(error, source);
      refuseStrayDash(source, scalars, fault.location?.offset ?? 0);
      throw fault;
    }
    const location = { source, offset: open.at(-1) ?? 0 };
    if (error instanceof RangeError) throw pastLimit(location, 'holds a value too long to read', 'Shorten it.');
    if (error instanceof TerraceError) error.location ??= location;
    throw error;
  }
}
