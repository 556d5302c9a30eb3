import { checkSize, spend, spendOnText } from '../budget.js';
import { fail } from '../errors.js';
import { runSync } from '../task.js';
import { bindArguments, failType, intArgument, isAbsent, NO_KWARGS, type Optional } from '../values/arguments.js';
import { Callable } from '../values/callable.js';
import { toList } from '../values/iteration.js';
import { intOf } from '../values/number.js';
import { repr, sameOrEqual, type Value } from '../values/object.js';
import { sortBy } from '../values/order.js';
import { stored } from '../values/storage.js';
import { method, methodTable, mutator, type Method } from './method.js';

function indexOf(items: readonly Value[], wanted: Value = null, start?: Optional, stop?: Optional): number {
  const [from = 0, to = items.length] = [start, stop].map((bound) => {
    if (bound === undefined) return undefined;
    const index = Number(intOf(bound) ?? failType('An index', 'an int', bound));
    return index < 0 ? index + items.length : index;
  });
  const found = items.findIndex((item, index) => index >= from && index < to && sameOrEqual(item, wanted));
  spend((found < 0 ? items.length : found) >> 2);
  return found < 0 ? fail(`${repr(wanted)} is not among the items.`) : found;
}

function extend(list: Value[], items: readonly Value[]): void {
  checkSize(list.length + items.length);
  for (const item of items) list.push(stored(item));
}

function pop(list: Value[], position: Optional): Value {
  const index = intArgument(position, 'The index', -1);
  if (list.length === 0) fail('Cannot pop from an empty list.');
  if (index >= list.length || index < -list.length) fail(`The list has no item ${index}.`);
  spendOnText(index < 0 ? -index : list.length - index);
  return list.splice(index, 1)[0] ?? null;
}

const sort: Method<Value[]> = (list, args, kwargs, name) => {
  if (args.length > 0) fail('sort() takes only keyword arguments.');
  const [key, reverse] = bindArguments(name, ['key?', 'reverse?'], args, kwargs);
  const keyOf = (item: Value): Value => {
    if (isAbsent(key)) return item;
    return key instanceof Callable ? runSync(key.call([item], NO_KWARGS)) : failType('The key', 'callable', key);
  };
  sortBy(list, keyOf, intArgument(reverse, "'reverse'", 0) !== 0).forEach((item, index) => (list[index] = item));
  return null;
};

const READING: Record<string, Method<readonly Value[]>> = {
  count: method(['value'], (items, wanted = null) => {
    spend(items.length >> 1);
    return items.filter((item) => sameOrEqual(item, wanted)).length;
  }),
  index: method(['value', 'start?', 'stop?'], indexOf),
};

export const SEQUENCE_METHODS = methodTable(READING);

export const LIST_METHODS = methodTable<Value[]>({
  ...READING,
  append: mutator(['item'], (list, item = null) => {
    checkSize(list.push(stored(item)));
  }),
  clear: mutator([], (list) => list.splice(0)),
  copy: method([], (list) => toList(list)),
  extend: mutator(['iterable'], (list, items = null) => {
    extend(list, toList(items));
  }),
  insert: mutator(['index', 'item'], (list, index, item = null) => {
    spendOnText(list.length);
    list.splice(intArgument(index, 'The index'), 0, stored(item));
  }),
  pop: method(['index?'], pop),
  remove: mutator(['value'], (list, wanted) => list.splice(indexOf(list, wanted), 1)),
  reverse: mutator([], (list) => {
    spend(list.length >> 4);
    list.reverse();
  }),
  sort,
});
