import { mkdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { lock } from 'proper-lockfile';
import { messageOf, TerraceError } from '../diagnostics/error.js';
import type { Arrival, InstallFolder } from './install-folder.js';
import type { Outline } from './outline.js';
import type { Requirement } from './requirement.js';
import { atEntry, checkNames, type Choice } from './resolve.js';
import { withSources, type Sources } from './sources/sources.js';

const STALE_MS = 30_000;
const PAUSE_MS = 200;
const LONGEST_WAIT_MS = 600_000;

/** Waits for any other process that installs into the folder, as the stacks of one project do at once. */
async function takeTurn({ directory }: InstallFolder, { log }: Outline): Promise<() => Promise<void>> {
  const options = { lockfilePath: path.join(directory, '__lock'), stale: STALE_MS };
  const retries = { retries: LONGEST_WAIT_MS / PAUSE_MS, factor: 1, minTimeout: PAUSE_MS };
  try {
    mkdirSync(directory, { recursive: true });
    return await lock(directory, options).catch((error: unknown) => {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
      log('info', 'Waiting for another install of this project to end.');
      return lock(directory, { ...options, retries });
    });
  } catch (error) {
    throw new TerraceError('project', `Cannot install into ${directory}: ${messageOf(error)}`, {
      remedy: 'Check that you may write there, and that no other install is stuck.',
    });
  }
}

/** Gives `work` the folder to itself, and the means to fetch. */
export async function withFolder<T>(
  folder: InstallFolder,
  outline: Outline,
  work: (sources: Sources) => Promise<T> | T,
): Promise<T> {
  const release = await takeTurn(folder, outline);
  const clear = (): void => {
    rmSync(folder.scratch, { recursive: true, force: true });
  };
  try {
    clear();
    mkdirSync(folder.scratch);
    return await withSources(outline, folder.scratch, work);
  } finally {
    clear();
    await release();
  }
}

export type Fetched = Arrival & { readonly description: string };

/** Fetches entries of the lock, several at once. It ends only when none is still writing. */
export async function fetchPins(pins: readonly Requirement[], sources: Sources, { root }: Outline): Promise<Fetched[]> {
  const outcomes = await Promise.allSettled(
    pins.map((pin) =>
      atEntry(pin, async (): Promise<Choice & Fetched> => {
        const release = await sources[pin.source].choose([pin]);
        const { name, description } = release;
        return { demands: [pin], release, name, description, pin, folder: await release.fetch() };
      }),
    ),
  );
  const fetched = outcomes.map((outcome) => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  });
  checkNames(fetched, root.name);
  return fetched;
}

export function install(folder: InstallFolder, fetched: Fetched[], removed: string[], { log }: Outline): void {
  folder.replace(fetched, removed);
  for (const { name, description } of fetched) log('info', `Installed ${name} from ${description}.`);
  for (const name of removed) log('info', `Removed ${name}, which the project does not ask for.`);
}
