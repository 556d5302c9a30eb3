import { spend } from '../budget.js';
import { fail } from '../errors.js';
import { orDefault, type Kwargs, type Optional } from '../values/arguments.js';
import { Dict, entriesOf } from '../values/dict.js';
import { toList, unpack } from '../values/iteration.js';
import { repr, type Value } from '../values/object.js';
import { DictMembers, DictValues } from '../values/set.js';
import { stored } from '../values/storage.js';
import { Tuple } from '../values/tuple.js';
import { failIfUndefined } from '../values/undefined.js';
import { method, methodTable, mutator } from './method.js';

/** Adds what `dict()` and `update()` accept: a mapping or pairs, and keyword arguments. */
export function updateDict(dict: Dict, args: readonly Value[], kwargs: Kwargs): Dict {
  const [source] = args;
  if (args.length > 1) fail(`Expected at most one mapping or list of pairs, but got ${args.length} arguments.`);
  if (source !== undefined) {
    failIfUndefined(source);
    const entries = entriesOf(source) ?? toList(source).map((pair) => unpack(pair, 2));
    for (const [key = null, value = null] of entries) dict.set(key, value);
  }
  for (const [key, value] of kwargs) dict.set(key, stored(value));
  return dict;
}

function pop(dict: Dict, key: Value = null, fallback?: Optional): Value {
  const value = dict.size() === 0 ? undefined : dict.get(key);
  if (value === undefined) return fallback === undefined ? fail(`The dict has no key ${repr(key)}.`) : fallback;
  dict.delete(key);
  return value;
}

function popItem(dict: Dict): Value {
  spend(dict.size());
  const entry = Array.from(dict.entries()).at(-1) ?? fail('Cannot pop from an empty dict.');
  dict.delete(entry[0]);
  return new Tuple(entry);
}

export const DICT_METHODS = methodTable<Dict>({
  clear: mutator([], (dict) => {
    dict.clear();
  }),
  copy: method([], (dict) => new Dict(entriesOf(dict))),
  fromkeys: method(
    ['iterable', 'value?'],
    (_, keys = null, value = null) => new Dict(toList(keys).map((key) => [stored(key), value])),
  ),
  get: method(['key', 'default?'], (dict, key = null, fallback = null) => orDefault(dict.get(key), fallback)),
  items: method([], (dict) => new DictMembers(dict, 'dict_items')),
  keys: method([], (dict) => new DictMembers(dict, 'dict_keys')),
  pop: method(['key', 'default?'], pop),
  popitem: method([], popItem),
  setdefault: method(['key', 'default?'], (dict, key = null, fallback = null) => {
    if (!dict.has(key)) dict.set(stored(key), stored(fallback));
    return dict.get(key) ?? null;
  }),
  update(dict, args, kwargs) {
    updateDict(dict, args, kwargs);
    return null;
  },
  values: method([], (dict) => new DictValues(dict)),
});
