import { randomUUID } from 'node:crypto';
import { TerraceError } from '../../diagnostics/error.js';
import { exactMask, Secrets, type Env } from '../../diagnostics/secrets.js';
import type { YamlNode } from '../files/yaml-node.js';
import { parseYamlOption } from '../files/yaml-option.js';
import type { Invocation } from '../templates/base-context.js';
import { dbtSwitch, dbtVariable, type ProjectOptions } from './options.js';
import type { StandIn } from './stand-in-target.js';
import { warningPolicy } from './warnings.js';

/** What a command brings to a project, beside the user's options. */
export interface Command {
  /** The dbt command that it stands for. */
  readonly name: string;
  readonly log: Invocation['log'];
  /** Templates get a fixed invocation id and start time, so that the same files always render the same. */
  readonly repeatable?: boolean;
  /** Set for a command that never connects: it makes do where the profile, or what that reads, is missing. */
  readonly standIn?: StandIn;
  /** What it was given, under the names of dbt's `invocation_args_dict`. */
  readonly args?: Invocation['args'];
}

const NIL_UUID = '00000000-0000-0000-0000-000000000000';

/** An option comes before its environment variable, and that before the project's `flags`. */
export function startInvocation(
  given: ProjectOptions,
  command: Command,
  env: Env,
  flags: YamlNode,
  secrets = new Secrets(env),
): Invocation {
  const mask = secrets.inMessage;
  const warnError = given.warnError ?? (dbtSwitch(env, 'WARN_ERROR') || flags.get('warn_error').value === true);
  const written = given.warnErrorOptions ?? dbtVariable(env, 'WARN_ERROR_OPTIONS');
  const fateOf = warningPolicy(
    warnError,
    written === undefined ? flags.get('warn_error_options') : parseYamlOption('--warn-error-options', written),
  );
  return {
    id: command.repeatable ? NIL_UUID : randomUUID(),
    startedAt: command.repeatable ? new Date(0) : new Date(),
    command: command.name,
    args: command.args ?? {},
    fullRefresh: given.fullRefresh ?? dbtSwitch(env, 'FULL_REFRESH'),
    empty: given.empty ?? dbtSwitch(env, 'EMPTY'),
    storeFailures: given.storeFailures ?? dbtSwitch(env, 'STORE_FAILURES'),
    failFast: given.failFast ?? (dbtSwitch(env, 'FAIL_FAST') || flags.get('fail_fast').value === true),
    writesJson: given.writeJson ?? dbtSwitch(env, 'WRITE_JSON', flags.get('write_json').value !== false),
    env,
    variablesRead: new Set(),
    warnError,
    fateOf,
    mask: exactMask(env),
    log(level, message, event): void {
      const fate = level === 'warn' ? fateOf(event) : undefined;
      if (fate === 'error')
        throw new TerraceError('project', mask(message), { remedy: 'Warnings are errors here (--warn-error).' });
      if (fate !== 'silence') command.log(level, mask(message));
    },
  };
}
