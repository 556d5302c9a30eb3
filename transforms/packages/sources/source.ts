import { TerraceError } from '../../diagnostics/error.js';
import { PackageFiles } from '../../project/files/package-files.js';
import { holdsProject } from '../../project/files/settings-file.js';
import { readPackageList } from '../../project/settings/package-list.js';
import type { LockEntry } from '../lock-file.js';
import { outlinePackage, type Outline } from '../outline.js';
import { readRequirements, type Requirement } from '../requirement.js';

/** All that is asked of one package. */
export type Demands = readonly [Requirement, ...Requirement[]];

/** One exact version of a package. */
export interface Release {
  /** Its folder, once installed. */
  readonly name: string;
  /** What the lock holds of it, beside the name. */
  readonly pin: LockEntry;
  /** For messages: its address and version. */
  readonly description: string;
  requirements(): Requirement[];
  /** A folder with its files, which for a local package is the package itself. */
  fetch(): Promise<string>;
}

/** Where packages of one kind come from. */
export interface PackageSource {
  /** The same for entries that mean the same package. */
  identify(requirement: Requirement): string;
  /** Asking again for the same release gives the same object. */
  choose(demands: Demands): Promise<Release>;
}

/** The name and the requirements of a package that is on disk. */
export function inspectFolder(folder: string, label: string, outline: Outline): Omit<Release, 'pin' | 'description'> {
  if (!holdsProject(folder)) {
    throw new TerraceError('project', `There is no dbt_project.yml in ${label}.`, {
      remedy: "Check the path. A 'local' one starts at the root project, and a 'subdirectory' at the repository.",
    });
  }
  const files = new PackageFiles(folder, label);
  const { name } = outlinePackage(files, outline.globals);
  return {
    name,
    requirements: () => readRequirements(readPackageList(files), name, outline.secretGlobals),
    fetch: () => Promise.resolve(folder),
  };
}

/** Who asked for what, a line each. */
export function describeDemands(demands: Demands, what: (requirement: Requirement) => string): string {
  return demands.map((requirement) => `\n  ${requirement.askedBy} asks for ${what(requirement)}`).join('');
}

/** Runs the work for each key once. */
export function once<T>(): (key: string, work: () => T) => T {
  const results = new Map<string, T>();
  return (key, work) => {
    const result = results.get(key) ?? work();
    results.set(key, result);
    return result;
  };
}
