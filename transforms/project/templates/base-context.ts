import { TerraceError } from '../../diagnostics/error.js';
import { SECRET_PREFIX, type Env } from '../../diagnostics/secrets.js';
import { fn, spend, str, truthy, type Globals, type Value } from '../../jinja/index.js';
import type { WarningFate } from '../settings/warnings.js';
import { fromJson, type Json } from '../values/conversion.js';
import { DateTime } from '../values/date-time.js';
import { Module } from '../values/module.js';
import { modulesValue } from '../values/modules/modules.js';
import { PYTZ_UTC } from '../values/time/pytz-zone.js';
import { PURE_FUNCTIONS } from './pure-functions.js';

/** The dbt release whose behaviour Terrace follows. */
export const DBT_VERSION = '1.12.8';

export type LogLevel = 'debug' | 'info' | 'warn';

/** What is the same for every template of one command. */
export interface Invocation {
  readonly id: string;
  readonly startedAt: Date;
  /** The dbt command that templates see as `flags.WHICH`. */
  readonly command: string;
  /** What it was given, under the names of dbt's `invocation_args_dict`. */
  readonly args: Readonly<Record<string, Json>>;
  readonly fullRefresh: boolean;
  /** Whether refs and sources give no rows. */
  readonly empty: boolean;
  readonly storeFailures: boolean;
  readonly failFast: boolean;
  /** Whether manifest.json and the other artifacts are written. */
  readonly writesJson: boolean;
  readonly env: Env;
  /** The names of those that templates have read so far, outside profiles.yml. */
  readonly variablesRead: Set<string>;
  /** Whether warnings are errors. */
  readonly warnError: boolean;
  /** What becomes of the warning that dbt knows as `event`. */
  readonly fateOf: (event: string | undefined) => WarningFate;
  readonly log: (level: LogLevel, message: string, event?: string) => void;
  /** Hides the environment's secrets in a text. */
  readonly mask: (text: string) => string;
}

export type Members = Readonly<Record<string, Value>>;

export function globalsOf(...layers: readonly Members[]): Globals {
  const members = new Map(layers.flatMap((layer) => Object.entries(layer)));
  return { lookup: (name) => members.get(name) };
}

const LOG_STEPS = 50;

function logged(message: Value): string {
  const text = str(message);
  spend(LOG_STEPS + (text.length >> 4));
  return text;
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
      STORE_FAILURES: invocation.storeFailures,
      EMPTY: invocation.empty,
      FAIL_FAST: invocation.failFast,
      WARN_ERROR: invocation.warnError || null,
      INVOCATION_COMMAND: fromJson(invocation.args.invocation_command ?? ''),
      INDIRECT_SELECTION: fromJson(invocation.args.indirect_selection ?? 'eager'),
      PRINTER_WIDTH: 80,
      INTROSPECT: true,
      // dbt has no such flag.
      RUNNER: 'terrace',
    }),
    invocation_args_dict: fromJson({
      select: [],
      exclude: [],
      vars: {},
      ...invocation.args,
      which: invocation.command,
    }),
    dbt_metadata_envs: fromJson(customEnvironment(invocation.env)),
    thread_id: 'MainThread',
    modules: modulesValue(invocation.startedAt),
    env_var: envVar(invocation.env, { secrets: false }, invocation.variablesRead),
    log: fn('log', ['msg', 'info?'], (message = '', info = false) => {
      invocation.log(truthy(info) ? 'info' : 'debug', logged(message));
      return '';
    }),
    print: fn('print', ['msg'], (message = '') => {
      invocation.log('info', logged(message));
      return '';
    }),
    ...PURE_FUNCTIONS,
  };
}

/** The variables that dbt copies into the metadata of each artifact. */
export function customEnvironment(env: Env): Record<string, string> {
  const prefix = 'DBT_ENV_CUSTOM_ENV_';
  const entries = Object.entries(env).filter(([name]) => name.startsWith(prefix));
  return Object.fromEntries(entries.map(([name, value = '']) => [name.slice(prefix.length), value]));
}

export function envVar(env: Env, allow: { secrets: boolean }, read?: Set<string>): Value {
  return fn('env_var', ['var', 'default?'], (key = '', fallback = null) => {
    const name = str(key);
    if (name.startsWith(SECRET_PREFIX) && !allow.secrets) {
      throw new TerraceError('template', `The secret ${name} can be read only in profiles.yml.`, {
        remedy: 'Anywhere else it would end up in compiled SQL. Rename the variable if it is no secret.',
      });
    }
    read?.add(name);
    const value = (Object.hasOwn(env, name) ? env[name] : undefined) ?? fallback;
    if (value !== null) return value;
    throw new TerraceError('template', `The environment variable ${name} is not set.`, {
      remedy: `Set it, or give a default: env_var('${name}', '...').`,
    });
  });
}
