import { TerraceError } from '../../diagnostics/error.js';
import type { Location } from '../../diagnostics/location.js';
import { Dict, repr, truthy, type Value } from '../../jinja/index.js';
import { parseJson } from '../values/json.js';
import { asList, type Config } from './config.js';

export interface Hook {
  /** A template. */
  readonly sql: string;
  /** Whether it runs inside the transaction that builds the node. */
  readonly transaction: boolean;
  readonly at: Location;
}

export function hooksOf(config: Config, key: 'pre-hook' | 'post-hook'): Hook[] {
  return config.settings.flatMap(({ key: found, value, at }) => (found === key ? readHooks(value, at) : []));
}

/** Those outside the transaction come before it, or after it. */
export function hooksInOrder(config: Config, key: 'pre-hook' | 'post-hook'): Hook[] {
  const comesLast = (hook: Hook): number => Number(hook.transaction === (key === 'pre-hook'));
  return hooksOf(config, key).sort((a, b) => comesLast(a) - comesLast(b));
}

export function allHooksOf(config: Config): Hook[] {
  return [...hooksOf(config, 'pre-hook'), ...hooksOf(config, 'post-hook')];
}

export function readHooks(value: Value, at: Location): Hook[] {
  return asList(value).map((item) => {
    // The macros before_begin and after_commit return a hook as JSON.
    const hook = typeof item === 'string' && /^\s*\{\s*"/.test(item) ? parseJson(item) : item;
    if (typeof hook === 'string') return { sql: hook, transaction: true, at };
    const sql = hook instanceof Dict ? hook.get('sql') : undefined;
    if (hook instanceof Dict && typeof sql === 'string')
      return { sql, transaction: truthy(hook.get('transaction') ?? true), at };
    throw new TerraceError('project', `${repr(hook)} is not a hook.`, {
      location: at,
      remedy: "Write SQL in quotes, or a mapping with 'sql' and 'transaction'.",
    });
  });
}
