import type { Render } from '../runtime/frame.js';
import { bindArguments, type Kwargs, type Optional, type Parameters } from '../values/arguments.js';
import { truthy, type Value } from '../values/object.js';

/** One use of a filter or test. */
export interface Site {
  readonly name: string;
  readonly library: FilterLibrary;
  readonly render: Render;
}

/** A filter or a test. None of them calls a macro, so none of them waits. */
export type Filter = (value: Value, args: readonly Value[], kwargs: Kwargs, site: Site) => Value;

export type Filters = Readonly<Record<string, Filter>>;

export interface FilterLibrary {
  find(kind: 'filter' | 'test', name: string): Filter | undefined;
  unknown(kind: 'filter' | 'test', name: string): [message: string, remedy: string | undefined];
}

export function filter(parameters: Parameters, body: (value: Value, ...args: Optional[]) => Value): Filter {
  return (value, args, kwargs, { name }) => body(value, ...bindArguments(name, parameters, args, kwargs));
}

/** A filter that needs to know about the render. */
export function siteFilter(
  parameters: Parameters,
  body: (site: Site, value: Value, ...args: Optional[]) => Value,
): Filter {
  return (value, args, kwargs, site) => body(site, value, ...bindArguments(site.name, parameters, args, kwargs));
}

/** An optional argument that switches something on. */
export function flag(value: Optional): boolean {
  return value !== undefined && truthy(value);
}
