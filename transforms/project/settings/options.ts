import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Env } from '../../diagnostics/secrets.js';
import { unsupported } from '../../diagnostics/unsupported.js';

/** Which project, built where. An option left out is read from dbt's environment variable for it. */
export interface ProjectOptions {
  /** @default - `DBT_PROJECT_DIR`, or the nearest folder at or above `cwd` that has a dbt_project.yml */
  readonly projectDir?: string | undefined;
  /** @default - `DBT_PROFILES_DIR`, or the first of the project's folder, `cwd` and ~/.dbt with a profiles.yml */
  readonly profilesDir?: string | undefined;
  /** @default - `DBT_PROFILE`, or the project's `profile` */
  readonly profile?: string | undefined;
  /** @default - `DBT_TARGET`, or the profile's `target` */
  readonly target?: string | undefined;
  /**
   * A target's fields as YAML or JSON, used instead of profiles.yml.
   * @default - the target comes from profiles.yml
   */
  readonly connection?: string | undefined;
  /**
   * A YAML or JSON mapping, which overrides the project's vars.
   * @default - no overrides
   */
  readonly vars?: string | undefined;
  /** @default - the target's `threads` */
  readonly threads?: number | undefined;
  /** @default - `DBT_TARGET_PATH`, or the project's `target-path` */
  readonly targetPath?: string | undefined;
  /** @default - `DBT_FULL_REFRESH`, or false */
  readonly fullRefresh?: boolean | undefined;
  /** @default - `DBT_WARN_ERROR`, or false */
  readonly warnError?: boolean | undefined;
  /** @default process.env */
  readonly env?: Env | undefined;
  /** @default process.cwd() */
  readonly cwd?: string | undefined;
}

export function dbtVariable(env: Env, name: string): string | undefined {
  return [env[`DBT_ENGINE_${name}`], env[`DBT_${name}`]].find(Boolean);
}

export function dbtSwitch(env: Env, name: string): boolean {
  return /^(1|true|t|yes|y|on)$/i.test(dbtVariable(env, name) ?? '');
}

export function findProjectDir(given: string | undefined, cwd: string): string {
  if (given !== undefined) return path.resolve(cwd, given);
  for (let folder = cwd; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, 'dbt_project.yml'))) return folder;
  }
  return cwd;
}

export function refuseUnsupportedVariables(env: Env): void {
  const set = [
    ...['DEFER', 'EMPTY', 'STORE_FAILURES', 'FAIL_FAST'].filter((name) => dbtSwitch(env, name)),
    ...['SAMPLE', 'WARN_ERROR_OPTIONS', 'RESOURCE_TYPES', 'EXCLUDE_RESOURCE_TYPES'].filter((name) =>
      dbtVariable(env, name),
    ),
    ...((dbtVariable(env, 'INDIRECT_SELECTION') ?? 'eager') === 'eager' ? [] : ['INDIRECT_SELECTION']),
  ];
  if (set[0] !== undefined)
    throw unsupported(`the environment variable DBT_${set[0]}`, undefined, 'Unset it to go on.');
}
