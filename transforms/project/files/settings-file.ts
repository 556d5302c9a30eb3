import { existsSync } from 'node:fs';
import path from 'node:path';

/** The files that dbt finds by name. Terrace also reads each with the extension `.yaml`. */
export const SETTINGS_FILES = ['dbt_project', 'profiles', 'packages', 'dependencies', 'selectors', 'vars'] as const;

export type SettingsFile = (typeof SETTINGS_FILES)[number];

function spellingsIn(folder: string, name: SettingsFile): string[] {
  return [`${name}.yml`, `${name}.yaml`].filter((file) => existsSync(path.join(folder, file)));
}

/** The name that the file has in this folder, if it is there. `.yml` wins, as it is the one that dbt reads. */
export function findSettingsFile(folder: string, name: SettingsFile): string | undefined {
  return spellingsIn(folder, name)[0];
}

export function holdsProject(folder: string): boolean {
  return findSettingsFile(folder, 'dbt_project') !== undefined;
}

/** Whether a path with forward slashes leads to this file, under either extension. */
export function isSettingsFile(file: string, name: SettingsFile): boolean {
  return [`${name}.yml`, `${name}.yaml`].includes(path.posix.basename(file));
}

/** A warning for each file that is there under both extensions. */
export function shadowedSettings(folder: string, names: readonly SettingsFile[]): string[] {
  return names.flatMap((name) => {
    const [read, unread] = spellingsIn(folder, name);
    return read && unread
      ? [`${unread} is not read, because ${read} is beside it in ${folder}. Keep one of them.`]
      : [];
  });
}
