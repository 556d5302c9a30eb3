import { fail } from '../errors.js';
import { iterableOf, toList } from '../values/iteration.js';
import { repr, type Value } from '../values/object.js';
import { PySet, type SetLike } from '../values/set.js';
import { stored } from '../values/storage.js';
import { method, methodTable, mutator, type Method } from './method.js';

type Combine = (set: PySet, items: Value[]) => PySet;

const union: Combine = (set, items) => new PySet([...set.iterate(), ...items]);
const difference: Combine = (set, items) => set.without(items);
const intersection: Combine = (set, items) => set.without(set.without(items).iterate());
const symmetricDifference: Combine = (set, items) => union(set, items).without(intersection(set, items).iterate());

function combining(combine: Combine, onlyOne = false): (...call: Parameters<Method<PySet>>) => PySet {
  return (set, args, kwargs, name) => {
    if (kwargs.size > 0) fail(`${name}() takes no keyword arguments.`);
    if (onlyOne && args.length !== 1) fail(`${name}() takes exactly one argument.`);
    return args.map(toList).reduce(combine, new PySet(set.iterate()));
  };
}

function updating(combine: Combine, onlyOne = false): Method<PySet> {
  return (set, ...call) => {
    const result = combining(combine, onlyOne)(set, ...call);
    set.clear();
    for (const item of result.iterate()) set.add(item);
    return null;
  };
}

function pop(set: PySet): Value {
  const [item] = set.iterate();
  if (item === undefined) return fail('Cannot pop from an empty set.');
  set.delete(item);
  return item;
}

const isdisjoint = method<SetLike>(['other'], (set, other = null) => !toList(other).some((item) => set.contains(item)));

export const SET_VIEW_METHODS = methodTable({ isdisjoint });

export const SET_METHODS = methodTable<PySet>({
  add: mutator(['item'], (set, item = null) => {
    set.add(stored(item));
  }),
  clear: mutator([], (set) => {
    set.clear();
  }),
  copy: method([], (set) => new PySet(set.iterate())),
  difference: combining(difference),
  difference_update: updating(difference),
  discard: mutator(['item'], (set, item = null) => set.contains(item) && set.delete(item)),
  intersection: combining(intersection),
  intersection_update: updating(intersection),
  isdisjoint,
  issubset: method(['other'], (set, other = null) => set.isSubsetOf(new PySet(iterableOf(other)))),
  issuperset: method(['other'], (set, other = null) => toList(other).every((item) => set.contains(item))),
  pop: method([], pop),
  remove: mutator(['item'], (set, item = null) => set.delete(item) || fail(`${repr(item)} is not in the set.`)),
  symmetric_difference: combining(symmetricDifference, true),
  symmetric_difference_update: updating(symmetricDifference, true),
  union: combining(union),
  update: updating(union),
});
