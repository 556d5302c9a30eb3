import path from 'node:path';
import type { Env } from '../../diagnostics/secrets.js';
import { holdsProject } from '../files/settings-file.js';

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
  /**
   * A schema that takes the place of the target's, and holds all that is built, whatever the project's configs and
   * macros say. It is for work that is thrown away: docs/pipelines.md lists what is built otherwise there.
   * @default - each node is where the project puts it
   */
  readonly onlySchema?: string | undefined;
  /** @default - the target's `threads` */
  readonly threads?: number | undefined;
  /** @default - `DBT_TARGET_PATH`, or the project's `target-path` */
  readonly targetPath?: string | undefined;
  /** @default - `DBT_FULL_REFRESH`, or false */
  readonly fullRefresh?: boolean | undefined;
  /** @default - `DBT_WARN_ERROR`, or false */
  readonly warnError?: boolean | undefined;
  /**
   * A YAML mapping of `error`, `warn` and `silence` to dbt's names for warnings.
   * @default - `DBT_WARN_ERROR_OPTIONS`, or the project's flag
   */
  readonly warnErrorOptions?: string | undefined;
  /**
   * Whether refs and sources give no rows, so that models are checked at no cost.
   * @default - `DBT_EMPTY`, or false
   */
  readonly empty?: boolean | undefined;
  /** @default - `DBT_STORE_FAILURES`, or false */
  readonly storeFailures?: boolean | undefined;
  /** @default - `DBT_FAIL_FAST`, or false */
  readonly failFast?: boolean | undefined;
  /** @default - `DBT_WRITE_JSON`, or true */
  readonly writeJson?: boolean | undefined;
  /** @default - `DBT_VERSION_CHECK`, or the project's flag `version_check`, or true */
  readonly versionCheck?: boolean | undefined;
  /** @default process.env */
  readonly env?: Env | undefined;
  /** @default process.cwd() */
  readonly cwd?: string | undefined;
}

export function dbtVariable(env: Env, name: string): string | undefined {
  return [env[`DBT_ENGINE_${name}`], env[`DBT_${name}`]].find(Boolean);
}

export function dbtSwitch(env: Env, name: string, whenUnset = false): boolean {
  const value = dbtVariable(env, name);
  return value === undefined ? whenUnset : /^(1|true|t|yes|y|on)$/i.test(value);
}

export function findProjectDir(given: string | undefined, cwd: string): string {
  if (given !== undefined) return path.resolve(cwd, given);
  for (let folder = cwd; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (holdsProject(folder)) return folder;
  }
  return cwd;
}
