import { TerraceError } from '../../diagnostics/error.js';
import type { Location, SourceText } from '../../diagnostics/location.js';
import {
  Dict,
  runSync,
  str,
  Undefined,
  type Globals,
  type Task,
  type Template,
  type Value,
} from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import { Marked, SQL_TEMPLATES, YAML_TEMPLATES } from './environment.js';

/** The path of a template that comes from no file. */
export const UNPLACED = '<string>';

export function hasTemplate(text: string): boolean {
  return /\{[{%#]/.test(text);
}

/** Runs a template that is a string inside a file, and reports its errors at that string. */
function* embedded<T>(text: string, at: Location | undefined, run: (source: SourceText) => Task<T>): Task<T> {
  const source = { path: at?.source.path ?? UNPLACED, text };
  try {
    return yield* run(source);
  } catch (error) {
    if (error instanceof TerraceError && at) {
      const inFile = (location: Location): Location => {
        if (location.source !== source) return location;
        const start = at.source.text.indexOf(text, at.offset);
        return start < 0 ? at : { source: at.source, offset: start + location.offset };
      };
      error.location = error.location ? inFile(error.location) : at;
      error.calls.forEach((call, index) => (error.calls[index] = { ...call, calledAt: inFile(call.calledAt) }));
    }
    throw error;
  }
}

export function* renderString(text: string, globals: Globals, at?: Location): Task<string> {
  if (!hasTemplate(text)) return text;
  return yield* embedded(text, at, (source) => SQL_TEMPLATES.template(source).render(globals));
}

export function embeddedTemplate(text: string, at: Location): Template {
  return {
    mentions: new Set(),
    render: (globals) => renderString(text, globals, at),
    renderValues: (globals) => embedded(text, at, (source) => SQL_TEMPLATES.template(source).renderValues(globals)),
  };
}

/** A string that is one `{{ expression }}` keeps that expression's type. */
export function* renderTyped(text: string, globals: Globals, at: Location): Task<Value> {
  if (!hasTemplate(text)) return text;
  const parts = yield* embedded(text, at, (source) => YAML_TEMPLATES.template(source).renderValues(globals));
  const [only] = parts;
  if (parts.length === 1 && only instanceof Marked) return only.convert(at);
  return parts.length === 1 && only !== undefined && !(only instanceof Undefined) ? only : parts.map(str).join('');
}

/** Renders every string at any depth, except under the keys that are `deferred` until more is known. */
export function renderYaml(node: YamlNode, globals: Globals, deferred?: (key: string) => boolean): YamlNode {
  const render = (child: YamlNode): Value => {
    const { value } = child;
    // dbt renders plain text too, and Jinja drops a final line break: `identifier: >` relies on that.
    if (typeof value === 'string')
      return hasTemplate(value) ? runSync(renderTyped(value, globals, child)) : value.replace(/\n$/, '');
    if (Array.isArray(value)) return child.items().map(render);
    if (!(value instanceof Dict)) return value;
    return child.mapFields((field) => (deferred?.(field.name) ? field.value : render(field))).value;
  };
  return node.withValue(render(node));
}
