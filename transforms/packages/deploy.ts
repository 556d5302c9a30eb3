import { LOCK_FILE, readPackageList, requireInstalled } from '../project/settings/package-list.js';
import { installPathOf } from '../project/settings/package.js';
import { InstallFolder } from './install-folder.js';
import { readLock } from './lock-file.js';
import { loadOutline, masked, type Outline, type PackageOptions } from './outline.js';
import { readRequirements, textField, type Requirement } from './requirement.js';

const REMEDY = `Run 'terrace deps', and commit ${LOCK_FILE}.`;

interface Difference {
  readonly missing: Requirement[];
  /** What Terrace installed that the lock does not hold. */
  readonly outdated: string[];
}

/** The lock's entries. Undefined when there is no lock, and the packages were put in place by other means. */
function lockedPins(outline: Outline, folder: InstallFolder): Requirement[] | undefined {
  const { root } = outline;
  const list = readPackageList(root.files);
  const listed = readRequirements(list, root.name, outline.secretGlobals);
  if (!list || listed.length === 0) return [];
  const lock = readLock(outline, listed);
  if (lock?.isCurrent) {
    const pins = lock.pins();
    const known = [...folder.recorded().keys(), ...pins.map((pin) => textField(pin, 'name'))];
    for (const name of known.includes(undefined) ? [] : folder.present().filter((other) => !known.includes(other))) {
      outline.log('warn', `The package ${name} is installed, and ${LOCK_FILE} lacks it. 'terrace deps' removes it.`);
    }
    return pins;
  }
  if (lock) throw list.error(`${LOCK_FILE} was not made from the packages that are listed here.`, REMEDY);
  try {
    requireInstalled(root.files, installPathOf(root), folder.present());
  } catch {
    throw list.error(`Packages are missing, and there is no ${LOCK_FILE} to install them from.`, REMEDY);
  }
  outline.log('warn', `There is no ${LOCK_FILE}, so a fresh checkout cannot install the packages. ${REMEDY}`);
  return undefined;
}

function compare(pins: readonly Requirement[] | undefined, folder: InstallFolder): Difference | undefined {
  if (!pins) return undefined;
  const found = pins.map((pin) => folder.find(pin));
  const missing = pins.filter((_pin, index) => found[index] === undefined);
  const outdated = [...folder.recorded().keys()].filter((name) => !found.includes(name));
  return missing.length + outdated.length > 0 ? { missing, outdated } : undefined;
}

// A deploy's warnings about packages are not the project's, which --warn-error is for.
const outlineOf = (options: PackageOptions): Outline =>
  loadOutline({ ...options, warnError: false, warnErrorOptions: '' }, 'deps');

/** Whether `installLockedPackages` has work to do. It reads files only, so a stack can call it while it is defined. */
export function differsFromLock(options: PackageOptions): boolean {
  const outline = outlineOf(options);
  try {
    const folder = new InstallFolder(outline);
    return compare(lockedPins(outline, folder), folder) !== undefined;
  } catch (error) {
    throw masked(error, outline);
  }
}

/** Installs what is missing or differs from the lock, which it never changes. With nothing to do it writes nothing. */
export async function installLockedPackages(options: PackageOptions): Promise<void> {
  const outline = outlineOf(options);
  try {
    const folder = new InstallFolder(outline);
    const pins = lockedPins(outline, folder);
    if (!compare(pins, folder)) return;
    const { fetchPins, install, withFolder } = await import('./installation.js');
    await withFolder(folder, outline, async (sources) => {
      // Another stack may have done the work meanwhile.
      const difference = compare(pins, folder);
      if (!difference) return;
      const fetched = await fetchPins(difference.missing, sources, outline);
      const removed = difference.outdated.filter((old) => !fetched.some(({ name }) => name === old));
      install(folder, fetched, removed, outline);
    });
  } catch (error) {
    throw masked(error, outline);
  }
}
