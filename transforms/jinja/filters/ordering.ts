import { fail } from '../errors.js';
import { failType, intArgument, type Optional } from '../values/arguments.js';
import { entriesOf } from '../values/dict.js';
import { iterableOf, Lazy, toList } from '../values/iteration.js';
import { sameOrEqual, textOf, type Value } from '../values/object.js';
import { order, sortBy } from '../values/order.js';
import { PySet } from '../values/set.js';
import { Tuple } from '../values/tuple.js';
import { Undefined } from '../values/undefined.js';
import { siteFilter, type Filter, type Filters, type Site } from './filter.js';
import { comparisonKey, pathGetter, type Getter } from './paths.js';

class Group extends Tuple {
  override readonly typeName = 'group';

  override getAttr(name: string): Value | undefined {
    return this.items[['grouper', 'list'].indexOf(name)];
  }
}

function isDescending(reverse: Optional): boolean {
  return intArgument(reverse, "'reverse'", 0) !== 0;
}

function sort(site: Site, value: Value, reverse?: Value, caseSensitive?: Value, attribute?: Value): Value {
  const paths: Optional[] = textOf(attribute)?.split(',') ?? [attribute];
  const getters = paths.map((path) => comparisonKey(pathGetter(site, path), caseSensitive));
  return sortBy(toList(value), (item) => getters.map((getter) => getter(item)), isDescending(reverse));
}

function dictsort(site: Site, value: Value, caseSensitive?: Value, by: Value = 'key', reverse?: Value): Value {
  const position = ['key', 'value'].indexOf(textOf(by) ?? '');
  if (position < 0) fail("dictsort() sorts by 'key' or by 'value'.");
  const entries = entriesOf(value) ?? failType('The input of dictsort', 'a dict', value);
  const pairs = Array.from(entries, (entry) => new Tuple(entry));
  return sortBy(pairs, comparisonKey(pathGetter(site, position), caseSensitive), isDescending(reverse));
}

function groupby(site: Site, value: Value, attribute?: Value, fallback?: Value, caseSensitive?: Value): Value {
  const grouperOf = pathGetter(site, attribute, fallback);
  const keyOf = comparisonKey(grouperOf, caseSensitive);
  const groups: Value[] = [];
  let current: { key: Value; members: Value[] } | undefined;
  for (const item of sortBy(toList(value), keyOf)) {
    const key = keyOf(item);
    if (!current || !sameOrEqual(current.key, key)) {
      current = { key, members: [] };
      groups.push(new Group([grouperOf(item), current.members]));
    }
    current.members.push(item);
  }
  return groups;
}

function* unique(value: Value, keyOf: Getter): Iterable<Value> {
  const seen = new PySet();
  for (const item of iterableOf(value)) {
    const before = seen.size();
    seen.add(keyOf(item));
    if (seen.size() > before) yield item;
  }
}

function extreme(direction: 1 | -1): Filter {
  return siteFilter(['case_sensitive?', 'attribute?'], (site, value, caseSensitive, attribute) => {
    const keyOf = comparisonKey(pathGetter(site, attribute), caseSensitive);
    let best: { key: Value; item: Value } | undefined;
    for (const item of iterableOf(value)) {
      const key = keyOf(item);
      if (!best || order(key, best.key) * direction > 0) best = { key, item };
    }
    return best ? best.item : new Undefined(site.name, `There is no ${site.name} of an empty sequence.`);
  });
}

export const ORDERING_FILTERS: Filters = {
  dictsort: siteFilter(['case_sensitive?', 'by?', 'reverse?'], dictsort),
  groupby: siteFilter(['attribute', 'default?', 'case_sensitive?'], groupby),
  max: extreme(1),
  min: extreme(-1),
  sort: siteFilter(['reverse?', 'case_sensitive?', 'attribute?'], sort),
  unique: siteFilter(
    ['case_sensitive?', 'attribute?'],
    (site, value, caseSensitive, path) => new Lazy(unique(value, comparisonKey(pathGetter(site, path), caseSensitive))),
  ),
};
