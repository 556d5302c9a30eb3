import { createHash } from 'node:crypto';
import { dump } from 'js-yaml';
import { TerraceError } from '../../diagnostics/error.js';
import { SECRET_PREFIX, type Env } from '../../diagnostics/secrets.js';
import { unsupported } from '../../diagnostics/unsupported.js';
import {
  fn,
  jsonDumps,
  PySet,
  str,
  toList,
  truthy,
  Tuple,
  Unwind,
  variadicFn,
  type Globals,
  type Value,
} from '../../jinja/index.js';
import { YamlNode } from '../files/yaml-node.js';
import { toJson } from '../values/conversion.js';
import { DateTime } from '../values/date-time.js';
import { parseJson } from '../values/json.js';
import { Module } from '../values/module.js';

/** The dbt release whose behaviour Terrace follows. */
export const DBT_VERSION = '1.12.0';

export type LogLevel = 'debug' | 'info' | 'warn';

/** What is the same for every template of one command. */
export interface Invocation {
  readonly id: string;
  readonly startedAt: Date;
  /** The dbt command that templates see as `flags.WHICH`. */
  readonly command: string;
  readonly fullRefresh: boolean;
  readonly env: Env;
  /** Whether warnings are errors. */
  readonly warnError: boolean;
  readonly log: (level: LogLevel, message: string) => void;
  /** Hides the environment's secrets in a text. */
  readonly mask: (text: string) => string;
}

export type Members = Readonly<Record<string, Value>>;

export function globalsOf(...layers: readonly Members[]): Globals {
  const members = new Map(layers.flatMap((layer) => Object.entries(layer)));
  return { lookup: (name) => members.get(name) };
}

/** The names that dbt gives to every template, in YAML as in SQL. */
export function baseContext(invocation: Invocation): Members {
  return {
    dbt_version: DBT_VERSION,
    invocation_id: invocation.id,
    run_started_at: DateTime.parse(invocation.startedAt.toISOString()) ?? null,
    flags: Module.of('flags', {
      WHICH: invocation.command,
      FULL_REFRESH: invocation.fullRefresh,
      STORE_FAILURES: false,
      EMPTY: false,
    }),
    modules: new Module('modules', (name) => {
      throw unsupported(`modules.${name}`, undefined, 'Compute the value in SQL, or pass it as a var.');
    }),
    env_var: envVar(invocation.env, { secrets: false }),
    log: fn('log', ['msg', 'info?'], (message = '', info = false) => {
      invocation.log(truthy(info) ? 'info' : 'debug', str(message));
      return '';
    }),
    print: fn('print', ['msg'], (message = '') => {
      invocation.log('info', str(message));
      return '';
    }),
    ...PURE_FUNCTIONS,
  };
}

export function envVar(env: Env, allow: { secrets: boolean }): Value {
  return fn('env_var', ['var', 'default?'], (key = '', fallback = null) => {
    const name = str(key);
    if (name.startsWith(SECRET_PREFIX) && !allow.secrets) {
      throw new TerraceError('template', `The secret ${name} can be read only in profiles.yml.`, {
        remedy: 'Anywhere else it would end up in compiled SQL. Rename the variable if it is no secret.',
      });
    }
    const value = (Object.hasOwn(env, name) ? env[name] : undefined) ?? fallback;
    if (value !== null) return value;
    throw new TerraceError('template', `The environment variable ${name} is not set.`, {
      remedy: `Set it, or give a default: env_var('${name}', '...').`,
    });
  });
}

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

const PURE_FUNCTIONS: Members = {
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
