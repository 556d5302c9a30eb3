import { createHash } from 'node:crypto';
import { dump } from 'js-yaml';
import { TerraceError } from '../../diagnostics/error.js';
import { fn, jsonDumps, PySet, str, toList, truthy, Tuple, Unwind, variadicFn, type Value } from '../../jinja/index.js';
import { YamlNode } from '../files/yaml-node.js';
import { toJson } from '../values/conversion.js';
import { parseJson } from '../values/json.js';

function orElse(fallback: Value, attempt: () => Value): Value {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof TerraceError) return fallback;
    throw error;
  }
}

function zip(iterables: readonly Value[]): Value {
  const lists = iterables.map(toList);
  const length = lists.length === 0 ? 0 : Math.min(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => new Tuple(lists.map((list) => list[index] ?? null)));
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
  fromjson: fn('fromjson', ['string', 'default?'], (text = '', fallback = null) =>
    orElse(fallback, () => parseJson(str(text))),
  ),
  toyaml: fn('toyaml', ['value', 'default?', 'sort_keys?'], (value = null, _fallback, sorted = false) =>
    dump(toJson(value), { sortKeys: truthy(sorted), noArrayIndent: true }),
  ),
  fromyaml: fn('fromyaml', ['value', 'default?'], (text = '', fallback = null) =>
    orElse(fallback, () => YamlNode.parse({ path: 'fromyaml', text: str(text) }).value),
  ),
  set: fn('set', ['value', 'default?'], (value = null, fallback = null) =>
    orElse(fallback, () => new PySet(toList(value))),
  ),
  set_strict: fn('set_strict', ['value'], (value = null) => new PySet(toList(value))),
  zip: variadicFn('zip', (args, kwargs) => orElse(kwargs.get('default') ?? null, () => zip(args))),
  zip_strict: variadicFn('zip_strict', zip),
  local_md5: fn('local_md5', ['value'], (value = '') => createHash('md5').update(str(value)).digest('hex')),
};
