import { TerraceError } from '../diagnostics/error.js';
import type { Location } from '../diagnostics/location.js';
import { repr, runSync, textOf, variadicFn, type Kwargs, type Value } from '../jinja/index.js';
import { globalsOf, type Members } from './templates/base-context.js';
import { renderString } from './templates/yaml-templates.js';

export type Reference =
  | {
      readonly kind: 'ref' | 'metric' | 'function' | 'semantic_model';
      readonly name: string;
      readonly packageName: string | undefined;
      readonly version?: Value;
    }
  | { readonly kind: 'source'; readonly sourceName: string; readonly name: string };

export const REFERRING = ['ref', 'source', 'metric', 'function'] as const;
export type Referring = (typeof REFERRING)[number];

/** What a call to `ref`, `source`, `metric` or `function` names. */
export function referenceIn(kind: Referring, args: readonly Value[], kwargs: Kwargs): Reference {
  const names = args.map(textOf);
  const [first, second] = names;
  if (first === undefined || names.length > 2 || names.includes(undefined) || (kind === 'source' && !second)) {
    const usage = kind === 'source' ? "source('source', 'table')" : `${kind}('name') or ${kind}('package', 'name')`;
    throw new TerraceError('template', `${kind}() takes names, as text.`, {
      remedy: `Write ${usage}, with the quotes.`,
    });
  }
  if (kind === 'source') return { kind, sourceName: first, name: second ?? '' };
  const version = kwargs.get('version') ?? kwargs.get('v') ?? undefined;
  return { kind, name: second ?? first, packageName: second === undefined ? undefined : first, version };
}

/** Reads a call that a property file holds as text, such as `ref('orders')`. */
export function readReference(call: string, at: Location, context: Members = {}): Reference {
  const found: Reference[] = [];
  const readers = REFERRING.map((kind): [string, Value] => [
    kind,
    variadicFn(kind, (args, kwargs) => found.push(referenceIn(kind, args, kwargs))),
  ]);
  if (call.includes('(')) runSync(renderString(`{{ ${call} }}`, globalsOf(context, Object.fromEntries(readers)), at));
  if (found[0]) return found[0];
  throw new TerraceError('project', `${repr(call)} does not name a node.`, {
    location: at,
    remedy: "Write ref('model') or source('source', 'table').",
  });
}
