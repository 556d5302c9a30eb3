import { existsSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { SourceText } from '../diagnostics/location.js';
import { requireDbtVersion } from '../project/settings/dbt-version.js';
import { LOCK_FILE, parsePackageFile, readPackageFile, readPackageList } from '../project/settings/package-list.js';
import { withPackage, type AddedSource } from './add-package.js';
import { replaceFile } from './folders.js';
import { InstallFolder } from './install-folder.js';
import { fetchPins, install, withFolder } from './installation.js';
import { holdsToken, lockText, readLock, withPortableHash } from './lock-file.js';
import { loadOutline, masked, type Outline, type PackageOptions } from './outline.js';
import { readRequirements, type Requirement } from './requirement.js';
import { checkNames, resolve } from './resolve.js';
import type { Sources } from './sources/sources.js';

export interface DepsOptions extends PackageOptions {
  /** Choose versions anew, though the lock is current. */
  readonly upgrade?: boolean | undefined;
  /** Write the lock, and install nothing. */
  readonly lock?: boolean | undefined;
  /** `name@version`, `url@revision` or a folder, to add to the project's list first. */
  readonly addPackage?: string | undefined;
  /** @default 'hub' */
  readonly source?: AddedSource | undefined;
}

/** `dbt deps`. No file of the project changes until every package has been fetched. */
export async function installPackages(options: DepsOptions): Promise<void> {
  const outline = loadOutline(options, 'deps');
  try {
    await deps(outline, options);
  } catch (error) {
    throw masked(error, outline);
  }
}

async function deps(outline: Outline, options: DepsOptions): Promise<void> {
  const { root, log } = outline;
  const { addPackage, source = 'hub' } = options;
  if (outline.versionCheck) requireDbtVersion(root.settings);
  if (readPackageFile(root.files, 'dependencies')?.get('projects').present) {
    log(
      'warn',
      "'projects' in dependencies.yml is left aside, as in dbt-core. To ref their models, list them as packages.",
    );
  }
  const edited = addPackage === undefined ? undefined : withPackage(root.files, addPackage, source);
  const list = edited ? parsePackageFile(edited).get('packages') : readPackageList(root.files);
  const listed = readRequirements(list, root.name, outline.secretGlobals);
  const folder = new InstallFolder(outline);
  if (listed.length === 0) {
    log('info', 'The project lists no packages.');
    const ours = options.lock ? [] : [...folder.recorded().keys()];
    if (ours.length > 0)
      await withFolder(folder, outline, () => {
        install(folder, [], ours, outline);
      });
    rmSync(path.join(outline.directory, LOCK_FILE), { force: true });
    return;
  }

  await withFolder(folder, outline, async (sources) => {
    const lock = options.upgrade ? undefined : readLock(outline, listed);
    const { text, pins } = lock?.isCurrent
      ? { text: withPortableHash(lock.file.source.text, listed), pins: lock.pins() }
      : await lockAnew(listed, sources, outline);
    if (!options.lock) {
      const fetched = await fetchPins(pins, sources, outline);
      const removed = folder.present().filter((old) => !fetched.some(({ name }) => name === old));
      install(folder, fetched, removed, outline);
    }
    if (edited) save(edited, outline);
    save({ path: LOCK_FILE, text }, outline);
  });
}

async function lockAnew(
  listed: readonly Requirement[],
  sources: Sources,
  outline: Outline,
): Promise<{ text: string; pins: Requirement[] }> {
  const choices = await resolve(listed, sources);
  checkNames(choices, outline.root.name);
  for (const { label } of choices.map(({ demands }) => demands[0]).filter(holdsToken)) {
    outline.log(
      'warn',
      `The lock leaves out the token in the URL of ${label}. Read it with env_var('DBT_ENV_SECRET_...').`,
    );
  }
  const text = lockText(
    choices.map(({ release }) => ({ ...release.pin, name: release.name })),
    listed,
  );
  const entries = parsePackageFile({ path: LOCK_FILE, text }).get('packages');
  const pins = readRequirements(entries, LOCK_FILE, outline.secretGlobals);
  return {
    text,
    pins: pins.map((pin, index) => ({ ...pin, address: choices[index]?.demands[0].address ?? pin.address })),
  };
}

/** Keeps a file's Windows line ends, and leaves alone one that would not change. */
function save({ path: name, text }: SourceText, { root, directory, log }: Outline): void {
  if (root.files.read(name)?.text === text) return;
  const file = path.join(directory, name);
  replaceFile(file, existsSync(file) && readFileSync(file).includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
  log('info', `Wrote ${name}.`);
}
