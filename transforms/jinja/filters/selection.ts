import { spend } from '../budget.js';
import { fail } from '../errors.js';
import { failKeyword, type Kwargs } from '../values/arguments.js';
import { iterableOf, Lazy } from '../values/iteration.js';
import { str, truthy, type Value } from '../values/object.js';
import { failIfUndefined } from '../values/undefined.js';
import type { Filter, Filters, Site } from './filter.js';
import { pathGetter, type Getter } from './paths.js';

/** The filter or test that the first argument names, with the other arguments filled in. */
function byName(
  kind: 'filter' | 'test',
  [first = null, ...args]: readonly Value[],
  kwargs: Kwargs,
  site: Site,
): Getter {
  const name = str(first);
  const apply = site.library.find(kind, name);
  const inner = { ...site, name };
  return (item) => {
    failIfUndefined(first);
    spend(2);
    return apply ? apply(item, args, kwargs, inner) : fail(...site.library.unknown(kind, name));
  };
}

function mapperOf(args: readonly Value[], kwargs: Kwargs, site: Site): Getter {
  if (args.length > 0) return byName('filter', args, kwargs, site);
  if (!kwargs.has('attribute')) fail("map() needs the name of a filter, or an 'attribute'.");
  const names = ['attribute', 'default'];
  for (const keyword of kwargs.keys()) if (!names.includes(keyword)) failKeyword('map', keyword, names);
  return pathGetter(site, kwargs.get('attribute'), kwargs.get('default'));
}

function* map(value: Value, args: readonly Value[], kwargs: Kwargs, site: Site): Iterable<Value> {
  if (!truthy(value)) return;
  const mapper = mapperOf(args, kwargs, site);
  for (const item of iterableOf(value)) yield mapper(item);
}

function selector(keeps: boolean, byAttribute: boolean): Filter {
  function* select(value: Value, args: readonly Value[], kwargs: Kwargs, site: Site): Iterable<Value> {
    if (!truthy(value)) return;
    if (byAttribute && args.length === 0) fail(`${site.name}() needs the name of an attribute.`);
    const subjectOf = pathGetter(site, byAttribute ? args[0] : undefined);
    const testArgs = args.slice(Number(byAttribute));
    const test = testArgs.length > 0 ? byName('test', testArgs, kwargs, site) : truthy;
    for (const item of iterableOf(value)) {
      spend(1);
      if (truthy(test(subjectOf(item))) === keeps) yield item;
    }
  }
  return (...call) => new Lazy(select(...call));
}

export const SELECTION_FILTERS: Filters = {
  map: (...call) => new Lazy(map(...call)),
  reject: selector(false, false),
  rejectattr: selector(false, true),
  select: selector(true, false),
  selectattr: selector(true, true),
};
