import type { Location, SourceText } from '../../diagnostics/location.js';
import { Dict, type Value } from '../../jinja/index.js';
import { invalidYaml, MAX_DEPTH, pastLimit, QUOTE_REMEDY, tooDeep } from './yaml-faults.js';

/** Where each item of a list or mapping starts, by index or key. */
export type Offsets = WeakMap<Dict | Value[], Map<Value, number>>;

export const MERGE = Symbol('<<');

/** By the name that each has in js-yaml's objects. */
export type Keys = Map<string, Value | typeof MERGE>;

/**
 * js-yaml builds plain objects, which turn keys into text and put the numeric ones first. Each scalar is therefore
 * boxed as it is read, and a box used as a key prints as a name that keeps its place and leads back to its value.
 */
export class Box {
  constructor(
    readonly value: Value | typeof MERGE,
    readonly offset: number,
    private readonly keys: Keys,
  ) {}

  // Without a tag of its own, js-yaml would not call toString.
  get [Symbol.toStringTag](): string {
    return 'Box';
  }

  toString(): string {
    const { value } = this;
    // Whether other keys repeat each other, as 1 and true do, is left for the dict to say.
    const name = typeof value === 'string' ? `s${value}` : `v${this.keys.size}`;
    this.keys.set(name, value);
    return name;
  }
}

/** How much aliases may add to a file. They share their anchor's value here, but all that walks it later pays in full. */
const MAX_ADDED_VALUES = 2_000_000;
const MAX_ADDED_CHARACTERS = 100_000_000;

/** A value, and its size with every alias in it written out. */
interface Built {
  readonly value: Value;
  values: number;
  characters: number;
  depth: number;
}

const lengthOf = (value: Value): number => (typeof value === 'string' ? value.length : 0);

/** Turns what js-yaml built into a template's values. */
export class ValueBuilder {
  readonly offsets: Offsets = new WeakMap();
  private readonly built = new Map<unknown, Built>();
  private readonly unfinished = new Set<unknown>();

  constructor(
    private readonly source: SourceText,
    private readonly keys: Keys,
    private readonly starts: ReadonlyMap<unknown, number>,
  ) {}

  build(raw: unknown): Built {
    if (raw instanceof Box || typeof raw !== 'object' || raw === null) {
      const boxed = raw instanceof Box ? raw.value : null;
      const value = boxed === MERGE ? '<<' : boxed;
      return { value, values: 1, characters: lengthOf(value), depth: 0 };
    }
    const done = this.built.get(raw);
    if (done) return done;
    const at = this.locate(raw);
    if (this.unfinished.has(raw)) throw invalidYaml(at, 'an alias refers to itself', 'Remove the alias.');
    if (this.unfinished.add(raw).size > MAX_DEPTH) throw tooDeep(at);
    const built = this.collection(raw, at);
    this.unfinished.delete(raw);
    this.built.set(raw, built);
    return built;
  }

  private collection(raw: object, at: Location): Built {
    const value: Dict | Value[] = Array.isArray(raw) ? [] : new Dict();
    const whole: Built = { value, values: 1, characters: 0, depth: 1 };
    const places = new Map<Value, number>();
    const merged: Dict[] = [];
    for (const [name, item] of Object.entries(raw)) {
      const key = Array.isArray(value) ? value.length : this.keys.get(name);
      if (key === undefined) throw invalidYaml(at, 'a key is a list or a mapping', QUOTE_REMEDY);
      const part = this.build(item);
      whole.values += part.values;
      whole.characters += part.characters + (key === MERGE ? 0 : lengthOf(key));
      whole.depth = Math.max(whole.depth, part.depth + Number(key !== MERGE));
      this.check(whole, at);
      if (key === MERGE) {
        for (const mapping of this.mergeSources(part.value, item, at)) merged.push(mapping);
        continue;
      }
      if (Array.isArray(value)) value.push(part.value);
      else value.set(key, part.value);
      const start = item instanceof Box ? item.offset : this.starts.get(item);
      if (start !== undefined) places.set(key, start);
    }
    this.offsets.set(value, places);
    return merged.length > 0 && value instanceof Dict ? { ...whole, value: this.union([...merged, value]) } : whole;
  }

  /** In the order in which dbt applies them: the first of a list wins, so it comes last. */
  private mergeSources(value: Value, raw: unknown, at: Location): Dict[] {
    const sources = Array.isArray(value) ? value.toReversed() : [value];
    if (sources.every((source) => source instanceof Dict)) return sources;
    const place = raw instanceof Box ? { ...at, offset: raw.offset } : at;
    throw invalidYaml(place, "'<<' merges only mappings", 'Give it an alias of a mapping, or a list of them.');
  }

  private union(mappings: readonly Dict[]): Dict {
    const union = new Dict(mappings.flatMap((mapping) => [...mapping.entries()]));
    this.offsets.set(union, new Map(mappings.flatMap((mapping) => [...(this.offsets.get(mapping) ?? [])])));
    return union;
  }

  private check({ values, characters, depth }: Built, at: Location): void {
    if (depth > MAX_DEPTH) throw tooDeep(at);
    const written = this.source.text.length;
    const isTooMany = values > MAX_ADDED_VALUES + written;
    if (!isTooMany && characters <= MAX_ADDED_CHARACTERS + written) return;
    const [most, unit] = isTooMany ? [MAX_ADDED_VALUES, 'values'] : [MAX_ADDED_CHARACTERS, 'characters'];
    throw pastLimit(
      at,
      `has aliases that expand to more than ${most.toLocaleString('en-US')} ${unit}`,
      'Look for aliases of values that hold many aliases themselves, or split the file.',
    );
  }

  private locate(raw: unknown): Location {
    return { source: this.source, offset: this.starts.get(raw) ?? 0 };
  }
}
