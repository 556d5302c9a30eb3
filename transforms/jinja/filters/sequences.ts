import { checkSize, joinText, spend } from '../budget.js';
import { fail } from '../errors.js';
import { getItem, missingMember, ownAttribute } from '../runtime/access.js';
import { COMPARISONS, operate } from '../runtime/operators.js';
import { slice } from '../runtime/slicing.js';
import { failType, intArgument, isAbsent, textArgument, type Optional } from '../values/arguments.js';
import { entriesOf } from '../values/dict.js';
import { iterableOf, Lazy, sizeOf, toList, trySize } from '../values/iteration.js';
import { joinMarkup, like } from '../values/markup.js';
import { describe, equals, str, textOf, truthy, type Value } from '../values/object.js';
import { PySet } from '../values/set.js';
import { stored } from '../values/storage.js';
import { Tuple } from '../values/tuple.js';
import { failIfUndefined, Undefined } from '../values/undefined.js';
import { filter, flag, siteFilter, type Filters, type Site } from './filter.js';
import { pathGetter } from './paths.js';

function orMissing(item: Value | undefined, which: string): Value {
  return item === undefined ? new Undefined(which, `There is no ${which} item in an empty sequence.`) : item;
}

function isReversible(value: Value): boolean {
  return !(value instanceof PySet) && trySize(value) !== undefined;
}

function first(value: Value): Value {
  const [item] = iterableOf(value);
  return orMissing(item, 'first');
}

function last(value: Value): Value {
  if (!isReversible(value)) {
    fail(
      `Cannot take the last item of ${describe(value)}.`,
      value instanceof Lazy ? 'Put `| list` before it.' : undefined,
    );
  }
  const item = (Array.isArray(value) ? value : toList(value)).at(-1);
  return orMissing(typeof item === 'string' ? like(value, item) : item, 'last');
}

function reverse(value: Value): Value {
  if (textOf(value) !== undefined) return slice(value, [null, null, -1]);
  const items = toList(value).reverse();
  return isReversible(value) ? new Lazy(items, Array.isArray(value) ? 'list_reverseiterator' : 'reversed') : items;
}

function random(value: Value): Value {
  const size = sizeOf(value);
  if (size === 0) return orMissing(undefined, 'random');
  const item = getItem(value, Math.floor(Math.random() * size));
  return item instanceof Undefined ? failType('The input of random', 'a sequence', value) : item;
}

function* batch(value: Value, size: Value, fill: Optional): Iterable<Value> {
  let row: Value[] = [];
  for (const item of iterableOf(value)) {
    if (equals(row.length, size)) {
      yield row;
      row = [];
    }
    spend(1);
    checkSize(row.push(value instanceof Lazy ? stored(item) : item));
  }
  if (row.length === 0) return;
  const short = !isAbsent(fill) && COMPARISONS['<'](row.length, size);
  yield short ? operate('+', row, operate('*', [fill], operate('-', size, row.length))) : row;
}

function* columns(value: Value, slices: Optional, fill: Optional): Iterable<Value> {
  const items = toList(value);
  const count = intArgument(slices, 'The number of slices') || fail('The number of slices cannot be zero.');
  checkSize(count);
  const longer = items.length % count;
  for (let index = 0, start = 0; index < count; index++) {
    const column = items.slice(start, (start += Math.floor(items.length / count) + Number(index < longer)));
    yield isAbsent(fill) || index < longer ? column : [...column, fill];
  }
}

function* items(value: Value): Iterable<Value> {
  if (value instanceof Undefined) return;
  for (const entry of entriesOf(value) ?? failType('The input of items', 'a dict', value)) yield new Tuple(entry);
}

function join(site: Site, value: Value, separator: Value = '', attribute?: Value): Value {
  const parts = toList(value).map(pathGetter(site, attribute));
  return site.render.autoescape ? joinMarkup(parts, separator) : joinText(parts, str, str(separator));
}

function sum(site: Site, value: Value, attribute?: Value, start: Value = 0): Value {
  if (textOf(start) !== undefined) fail('sum() cannot add strings.', 'Use the join filter.');
  const terms = toList(value).map(pathGetter(site, attribute));
  spend(terms.length);
  return terms.reduce<Value>((total, item) => operate('+', total, item), start);
}

function attr(value: Value, name: Optional): Value {
  const text = textArgument(name, 'The name of an attribute');
  failIfUndefined(value);
  const found = ownAttribute(value, text);
  return found === undefined ? missingMember(value, text) : found;
}

const withDefault = filter(['default_value?', 'boolean?'], (value, fallback = '', whenFalse) =>
  value instanceof Undefined || (flag(whenFalse) && !truthy(value)) ? fallback : value,
);

export const SEQUENCE_FILTERS: Filters = {
  attr: filter(['name'], attr),
  batch: filter(['linecount', 'fill_with?'], (value, size = null, fill) => new Lazy(batch(value, size, fill))),
  count: filter([], sizeOf),
  d: withDefault,
  default: withDefault,
  first: filter([], first),
  items: filter([], (value) => new Lazy(items(value))),
  join: siteFilter(['d?', 'attribute?'], join),
  last: filter([], last),
  length: filter([], sizeOf),
  list: filter([], toList),
  random: filter([], random),
  reverse: filter([], reverse),
  slice: filter(['slices', 'fill_with?'], (value, slices, fill) => new Lazy(columns(value, slices, fill))),
  sum: siteFilter(['attribute?', 'start?'], sum),
};
