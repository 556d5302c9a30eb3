import { TerraceError } from '../../diagnostics/error.js';
import type { Location } from '../../diagnostics/location.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { Dict, repr, str, Tuple, type Value } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';

/** One config value, and where it was written. */
export interface Setting {
  readonly key: string;
  readonly value: Value;
  readonly at: Location;
  /** Set for what nobody wrote. */
  readonly isDefault?: boolean;
}

const APPENDED = new Set(['tags', 'pre-hook', 'post-hook', 'packages']);
const MERGED = new Set(['meta', 'column_types', 'quoting', 'docs', 'contract', 'snapshot_meta_column_names']);

export function isHookKey(key: string): boolean {
  return /^\+?\s*(pre|post)[-_]hook$/.test(key);
}

export function setting(written: string, value: Value, at: Location): Setting {
  const key = written.replace(/^\+\s*/, '');
  return { key: isHookKey(key) ? key.replace('_', '-') : key, value, at };
}

export function settingsIn(mapping: YamlNode): Setting[] {
  return mapping.fields().map((field) => setting(field.name, field.value, field));
}

/**
 * What one section of dbt_project.yml sets for a node, from the most general folder to the most specific.
 * As in dbt, a key is a config when it starts with `+` or does not hold a mapping, and otherwise a folder.
 */
export function settingsForPath(section: YamlNode, fqn: readonly string[]): Setting[] {
  const settings: Setting[] = [];
  let level = section;
  for (let depth = 0; level.value instanceof Dict; depth++) {
    for (const key of level.value.keys()) {
      const value = level.value.get(key) ?? null;
      const name = str(key);
      if (name.startsWith('+') || !(value instanceof Dict)) settings.push(setting(name, value, level.get(key)));
    }
    const next = fqn[depth];
    if (next === undefined) break;
    level = level.get(next);
  }
  return settings;
}

export function asList(value: Value): readonly Value[] {
  if (value instanceof Tuple) return value.items;
  return Array.isArray(value) ? value : value === null ? [] : [value];
}

/** A node's config: settings applied in order of precedence, lowest first. */
export class Config {
  private readonly values = new Map<string, Value>();

  constructor(readonly settings: readonly Setting[]) {
    for (const { key, value } of settings) this.values.set(key, combine(key, this.values.get(key) ?? null, value));
  }

  entries(): Iterable<readonly [string, Value]> {
    return this.values;
  }

  has(key: string): boolean {
    return this.values.has(key);
  }

  /** Null when unset. */
  get(key: string): Value {
    return this.values.get(key) ?? null;
  }

  locate(key: string): Location | undefined {
    return this.settings.findLast((candidate) => candidate.key === key)?.at;
  }

  text(key: string): string | undefined {
    const value = this.get(key);
    if (value === null || typeof value === 'string') return value ?? undefined;
    throw this.error(key, `'${key}' must be text, not ${repr(value)}.`, 'Write one value, in quotes.');
  }

  texts(key: string): string[] {
    return asList(this.get(key)).map((item) => {
      if (typeof item === 'string') return item;
      throw this.error(key, `'${key}' must be text or a list of texts, but holds ${repr(item)}.`, 'Put it in quotes.');
    });
  }

  flag(key: string): boolean | undefined {
    const value = this.get(key);
    if (value === null || typeof value === 'boolean') return value ?? undefined;
    const remedy = "Write it without quotes, or end a template with '| as_bool'.";
    throw this.error(key, `'${key}' must be true or false, not ${repr(value)}.`, remedy);
  }

  mapping(key: string): Dict {
    const value = this.get(key) ?? new Dict();
    if (value instanceof Dict) return value;
    throw this.error(key, `'${key}' must be a mapping, not ${repr(value)}.`, "Write it as 'key: value' pairs.");
  }

  /** The first choice when unset. */
  oneOf<const T extends string>(key: string, choices: readonly [T, ...T[]]): T {
    const text = this.text(key) ?? choices[0];
    const choice = choices.find((candidate) => candidate === text);
    if (choice !== undefined) return choice;
    const remedy = didYouMean(text, choices) ?? `Use one of ${choices.join(', ')}.`;
    throw this.error(key, `Terrace does not support ${key} '${text}'.`, remedy);
  }

  error(key: string, message: string, remedy: string): TerraceError {
    return new TerraceError('project', message, { location: this.locate(key), remedy });
  }
}

function combine(key: string, earlier: Value, later: Value): Value {
  if (APPENDED.has(key)) return [...asList(earlier), ...asList(later)];
  if (key === 'grants' && later instanceof Dict) return combineGrants(earlier, later);
  if (MERGED.has(key) && earlier instanceof Dict && later instanceof Dict) {
    return new Dict([...earlier.entries(), ...later.entries()]);
  }
  return later;
}

/** A privilege's grantees replace those from before, unless the privilege is written `+select`. */
function combineGrants(earlier: Value, later: Dict): Dict {
  const grants = new Dict(earlier instanceof Dict ? earlier.entries() : []);
  for (const [written, grantees] of later.entries()) {
    const privilege = str(written).replace(/^\+/, '');
    const kept = privilege === written ? [] : asList(grants.get(privilege) ?? null);
    grants.set(privilege, [...kept, ...asList(grantees)]);
  }
  return grants;
}
