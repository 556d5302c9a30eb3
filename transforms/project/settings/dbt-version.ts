import type { Env } from '../../diagnostics/secrets.js';
import type { YamlNode } from '../files/yaml-node.js';
import { DBT_VERSION } from '../templates/base-context.js';
import { dbtSwitch } from './options.js';
import { describeRange, parseVersion, readRange, satisfies, type Version } from './versions.js';

/** Whether `require-dbt-version` is enforced: by the option, else `DBT_VERSION_CHECK`, else the project's flag. */
export function checksVersions(settings: YamlNode, given?: boolean, env: Env = {}): boolean {
  return given ?? dbtSwitch(env, 'VERSION_CHECK', settings.get('flags').get('version_check').value !== false);
}

export function admitsTerrace(range: readonly Version[]): boolean {
  const ours = parseVersion(DBT_VERSION);
  return ours !== undefined && satisfies(ours, range);
}

export function requireDbtVersion(settings: YamlNode): void {
  const required = settings.get('require-dbt-version');
  const range = readRange(required);
  if (admitsTerrace(range)) return;
  throw required.error(
    `'${settings.required('name')}' requires dbt ${describeRange(range)}, and Terrace follows dbt ${DBT_VERSION}.`,
    "Use a version of it that allows this one, or pass --no-version-check ('version_check: false' under 'flags').",
  );
}
