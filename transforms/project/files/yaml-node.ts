import { TerraceError } from '../../diagnostics/error.js';
import type { Location, SourceText } from '../../diagnostics/location.js';
import { Dict, repr, str, type Value } from '../../jinja/index.js';
import { parseYaml, type Offsets } from './yaml-parser.js';

interface YamlFile {
  readonly source: SourceText;
  readonly offsets: Offsets;
}

/** A value in a YAML file that knows its place, so that a wrong value is reported at its line. */
export class YamlNode implements Location {
  private constructor(
    readonly value: Value,
    /** The value as parsed, before any template in it was rendered. */
    readonly parsed: Value,
    private readonly file: YamlFile,
    private readonly parent: YamlNode | undefined,
    private readonly key: Value,
    /** Another mapping, whose keys come before this one's. */
    private readonly overlay?: YamlNode,
  ) {}

  static parse(source: SourceText): YamlNode {
    const { value, offsets } = parseYaml(source);
    return new YamlNode(value, value, { source, offsets }, undefined, null);
  }

  get source(): SourceText {
    return this.file.source;
  }

  /** The start of this value's key or list item; the parent's when the key is absent. */
  get offset(): number {
    const { text } = this.source;
    const holder = this.parent?.parsed;
    if (!this.parent || !(holder instanceof Dict || Array.isArray(holder))) return this.parent?.offset ?? 0;
    const start = this.file.offsets.get(holder)?.get(this.key);
    if (Array.isArray(holder)) {
      return start === undefined ? this.parent.offset : start + Math.max(0, text.slice(start).search(/\S/));
    }
    if (!holder.has(this.key)) return this.parent.offset;
    const key = str(this.key);
    const found = start === undefined ? text.indexOf(key, this.parent.offset) : text.lastIndexOf(key, start - 1);
    return found < 0 ? this.parent.offset : found;
  }

  /** The key that this value stands under. */
  get name(): string {
    return str(this.key);
  }

  get present(): boolean {
    return this.value !== null;
  }

  withValue(value: Value): YamlNode {
    return new YamlNode(value, this.parsed, this.file, this.parent, this.key);
  }

  /** An absent key gives a node whose value is null. */
  get(key: Value): YamlNode {
    if (this.overlay?.mapping().has(key)) return this.overlay.get(key);
    const parsed = this.parsed instanceof Dict ? this.parsed.get(key) : null;
    return new YamlNode(this.mapping().get(key) ?? null, parsed ?? null, this.file, this, key);
  }

  /** One mapping of both, in which each key keeps its own place. */
  overlaidWith(other: YamlNode): YamlNode {
    const value = new Dict([...this.mapping().entries(), ...other.mapping().entries()]);
    return new YamlNode(value, this.parsed, this.file, this.parent, this.key, other);
  }

  without(key: string): YamlNode {
    return this.withValue(new Dict([...this.mapping().entries()].filter(([name]) => name !== key)));
  }

  has(key: string): boolean {
    return this.mapping().has(key);
  }

  /** The values of a mapping, each with its key as `name`. */
  fields(): YamlNode[] {
    return [...this.mapping().keys()].map((key) => this.get(key));
  }

  /** A copy of a mapping with each field's value replaced. */
  mapFields(replace: (field: YamlNode) => Value): YamlNode {
    return this.withValue(new Dict(this.fields().map((field) => [field.key, replace(field)])));
  }

  items(): YamlNode[] {
    if (this.value === null) return [];
    if (!Array.isArray(this.value)) throw this.mismatch('a list', "Start each item on its own line with '- '.");
    const parsed = Array.isArray(this.parsed) ? this.parsed : [];
    return this.value.map((item, index) => new YamlNode(item, parsed[index] ?? null, this.file, this, index));
  }

  text(): string | undefined {
    if (this.value === null) return undefined;
    if (typeof this.value !== 'string') throw this.mismatch('text', 'Write one value, in quotes.');
    return this.value;
  }

  /** A text, or a list of them. */
  texts(): string[] {
    return typeof this.value === 'string' ? [this.value] : this.items().flatMap((item) => item.text() ?? []);
  }

  required(key: string): string {
    const text = this.get(key).text();
    if (text === undefined || (text === '' && key !== 'name'))
      throw this.error(`'${key}' is missing here.`, `Add '${key}: ...'.`);
    return text;
  }

  flag(): boolean | undefined {
    if (this.value === null) return undefined;
    if (typeof this.value !== 'boolean') {
      throw this.mismatch('true or false', "Write it without quotes, or end a template with '| as_bool'.");
    }
    return this.value;
  }

  error(message: string, remedy?: string): TerraceError {
    return new TerraceError('project', message, { location: this, remedy });
  }

  private mapping(): Dict {
    if (this.value === null) return new Dict();
    if (!(this.value instanceof Dict)) throw this.mismatch('a mapping', "Write it as 'key: value' lines.");
    return this.value;
  }

  private mismatch(expected: string, remedy: string): TerraceError {
    const subject = !this.parent ? this.source.path : typeof this.key === 'string' ? `'${this.key}'` : 'This item';
    const found = this.value instanceof Dict ? 'a mapping' : Array.isArray(this.value) ? 'a list' : repr(this.value);
    return this.error(`${subject} must be ${expected}${this.source.confidential ? '' : `, not ${found}`}.`, remedy);
  }
}
