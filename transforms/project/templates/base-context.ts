import { TerraceError } from '../../diagnostics/error.js';
import { SECRET_PREFIX, type Env } from '../../diagnostics/secrets.js';
import { fn, str, truthy, type Globals, type Value } from '../../jinja/index.js';
import { DateTime } from '../values/date-time.js';
import { Module } from '../values/module.js';
import { modulesValue } from '../values/modules/modules.js';
import { PYTZ_UTC } from '../values/time/pytz-zone.js';
import { PURE_FUNCTIONS } from './pure-functions.js';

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
    run_started_at: DateTime.at(BigInt(invocation.startedAt.getTime()) * 1000n, PYTZ_UTC),
    flags: Module.of('flags', {
      WHICH: invocation.command,
      FULL_REFRESH: invocation.fullRefresh,
      STORE_FAILURES: false,
      EMPTY: false,
    }),
    modules: modulesValue(invocation.startedAt),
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
