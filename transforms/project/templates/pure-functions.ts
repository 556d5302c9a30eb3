import { createHash } from 'node:crypto';
import {
  Dict,
  failType,
  fn,
  isFault,
  iterableOf,
  jsonDumps,
  Lazy,
  PySet,
  spend,
  str,
  textArgument,
  toList,
  truthy,
  Tuple,
  Unwind,
  variadicFn,
  type Optional,
  type Value,
} from '../../jinja/index.js';
import { YamlNode } from '../files/yaml-node.js';
import { parseJson } from '../values/json.js';
import { dumpYaml } from '../values/yaml/dump.js';

const DIGEST_STEPS = 20;

function orElse(fallback: Value, attempt: () => Value): Value {
  try {
    return attempt();
  } catch (error) {
    if (isFault(error)) return fallback;
    throw error;
  }
}

function zip(iterables: readonly Value[]): Value {
  const sources = iterables.map((iterable): Iterator<Value, unknown> => iterableOf(iterable)[Symbol.iterator]());
  function* tuples(): Iterable<Value> {
    while (sources.length > 0) {
      const items: Value[] = [];
      for (const source of sources) {
        const item = source.next();
        if (item.done) return;
        items.push(item.value);
      }
      spend(items.length);
      yield new Tuple(items);
    }
  }
  return new Lazy(tuples(), 'zip');
}

/** The items of each list in `ours` that the same list in `theirs` lacks, whatever the case of keys and items. */
function diffOfTwoDicts(ours: Optional, theirs: Optional): Value {
  const entries = (dict: Optional): (readonly [Value, Value])[] =>
    dict instanceof Dict ? [...dict.entries()] : failType('Each argument of diff_of_two_dicts()', 'a dict', dict);
  const folded = (text: Value): string => textArgument(text, 'Each key and item').toUpperCase().toLowerCase();
  const known = new Map(entries(theirs).map(([key, items]) => [folded(key), new Set(toList(items).map(folded))]));
  const difference = new Dict();
  for (const [key, items] of entries(ours)) {
    const others = known.get(folded(key));
    const lacking = toList(items).filter((item) => !others?.has(folded(item)));
    if (!others || lacking.length > 0) difference.set(key, others ? lacking : items);
  }
  return difference;
}

function reader(name: string, parameter: string, read: (text: string) => Value): Value {
  return fn(name, [parameter, 'default?'], (value, fallback = null) => {
    const text = textArgument(value, `The input of ${name}()`);
    spend(2 * text.length);
    return orElse(fallback, () => read(text));
  });
}

/** The functions of dbt's context whose results depend on their arguments alone. */
export const PURE_FUNCTIONS: Readonly<Record<string, Value>> = {
  return: fn('return', ['data'], (value = null) => {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- control flow, which needs no stack trace
    throw new Unwind(value);
  }),
  tojson: fn('tojson', ['value', 'default?', 'sort_keys?'], (value = null, _fallback, sorted = false) =>
    jsonDumps(value, { sortKeys: truthy(sorted) }),
  ),
  fromjson: reader('fromjson', 'string', parseJson),
  toyaml: fn(
    'toyaml',
    ['value', 'default?', 'sort_keys?'],
    (value = null, fallback = null, sorted = false) => dumpYaml(value, truthy(sorted)) ?? fallback,
  ),
  fromyaml: reader('fromyaml', 'value', (text) => YamlNode.parse({ path: 'fromyaml', text }).value),
  diff_of_two_dicts: fn('diff_of_two_dicts', ['dict_a', 'dict_b'], diffOfTwoDicts),
  set: fn('set', ['value', 'default?'], (value = null, fallback = null) =>
    orElse(fallback, () => new PySet(toList(value))),
  ),
  set_strict: fn('set_strict', ['value'], (value = null) => new PySet(toList(value))),
  zip: variadicFn('zip', (args, kwargs) => orElse(kwargs.get('default') ?? null, () => zip(args))),
  zip_strict: variadicFn('zip_strict', zip),
  local_md5: fn('local_md5', ['value'], (value = '') => {
    const text = str(value);
    spend(DIGEST_STEPS + (text.length >> 4));
    return createHash('md5').update(text).digest('hex');
  }),
};
