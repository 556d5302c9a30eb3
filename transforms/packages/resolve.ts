import { TerraceError } from '../diagnostics/error.js';
import type { Requirement } from './requirement.js';
import type { Demands, Release } from './sources/source.js';
import type { Sources } from './sources/sources.js';

export interface Choice {
  readonly demands: Demands;
  readonly release: Release;
}

const MOST_ROUNDS = 100;

/** Places a failure that has no line of its own at the entry that led to it. */
export async function atEntry<T>({ fields }: Requirement, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof TerraceError) error.location ??= fields;
    throw error;
  }
}

/**
 * The newest release of each package that all who ask for it allow, nearest the root first. As in dbt, a conflict
 * is not mended by trying older releases. What a release asked for is forgotten when another takes its place.
 */
export async function resolve(listed: readonly Requirement[], sources: Sources): Promise<Choice[]> {
  let chosen = new Map<string, Choice>();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const previous = chosen;
    const failures: unknown[] = [];
    chosen = new Map();
    for (const [key, demands] of gather(listed, previous, sources)) {
      try {
        chosen.set(key, {
          demands,
          release: await atEntry(demands[0], () => sources[demands[0].source].choose(demands)),
        });
      } catch (error) {
        // It may come from a release that this round replaces. Until then the package keeps the one it had.
        failures.push(error);
        const kept = previous.get(key);
        if (kept) chosen.set(key, kept);
      }
    }
    if ([...chosen].some(([key, { release }]) => previous.get(key)?.release !== release)) continue;
    if (failures.length > 0) throw failures[0];
    return [...chosen.values()];
  }
  throw new TerraceError('project', "The packages' version ranges keep displacing one another.", {
    remedy: 'Give exact versions in packages.yml.',
  });
}

/** By package, what the root and the releases that it leads to ask for. */
function gather(listed: readonly Requirement[], chosen: Map<string, Choice>, sources: Sources): Map<string, Demands> {
  const demands = new Map<string, Demands>();
  const queue = [...listed];
  for (const requirement of queue) {
    const key = sources[requirement.source].identify(requirement);
    const earlier = demands.get(key);
    demands.set(key, earlier ? [...earlier, requirement] : [requirement]);
    if (!earlier) queue.push(...(chosen.get(key)?.release.requirements() ?? []));
  }
  return demands;
}

/** Each name becomes a folder, and comes from a file or a server that the user did not write. */
export function checkNames(choices: readonly Choice[], rootName: string): void {
  const holders = new Map([[rootName, 'the root project']]);
  for (const { demands, release } of choices) {
    const [{ fields, askedBy }] = demands;
    const { name, description } = release;
    if (!/^(?!__)\w[\w. -]*$/.test(name)) {
      throw fields.error(`'${name}' cannot name a package's folder.`, 'Use letters, digits and underscores.');
    }
    const holder = `${description}, which ${askedBy} asks for`;
    const other = holders.get(name);
    if (other !== undefined) {
      throw fields.error(`Two projects are named '${name}':\n  ${other}\n  ${holder}`, 'Ask for it in one way only.');
    }
    holders.set(name, holder);
  }
}
