import path from 'node:path';
import { cached, cacheKey } from './cache.mjs';
import { oracle } from './programs.mjs';
import { Side } from './side.mjs';
import { copyTree } from './tree.mjs';

/** @param {Promise<void>[]} work all of which ends before a failure is thrown, so that no program outlives its folder */
async function together(...work) {
  for (const result of await Promise.allSettled(work)) if (result.status === 'rejected') throw result.reason;
}

/**
 * Takes dbt and Terrace through every step.
 * @param {import('./template.mjs').Template} template
 * @param {{ work: string, command: string[], cache?: string }} options
 * @returns {Promise<{ dbt: Side, terrace: Side, repeatDbt: () => Promise<Side> }>}
 */
export async function buildSides(template, { work, command, cache }) {
  const steps = [...template.steps.entries()];
  // From the first swap on, dbt's side depends on Terrace's and cannot be cached.
  const alone = template.steps.findIndex((step) => step.swap);
  const [early, late] = alone < 0 ? [steps, []] : [steps.slice(0, alone), steps.slice(alone)];
  const entry = cache && path.join(cache, cacheKey(template, template.steps.slice(0, early.length)));

  /** @param {Side} side */
  const start = async (side) => {
    copyTree(template.folder, side.folder);
    await side.downgrade();
    for (const [index, step] of early) await side.run(step, index);
  };

  const dbt = new Side(template, path.join(work, 'dbt'), [oracle('dbt')]);
  const terrace = new Side(template, path.join(work, 'terrace'), command);
  await together(
    cached(entry, dbt.folder, () => start(dbt)),
    start(terrace),
  );
  for (const [index, step] of late) {
    if (step.swap) {
      dbt.handOver(index);
      terrace.handOver(index);
      dbt.takeOver(terrace, index);
      terrace.takeOver(dbt, index);
      await terrace.downgrade();
    }
    await together(dbt.run(step, index), terrace.run(step, index));
  }

  async function repeatDbt() {
    const again = new Side(template, path.join(work, 'dbt-again'), dbt.command);
    // A repeat from today shows up the columns in which an older entry holds the date of its own day.
    await cached(entry && `${entry}-${new Date().toISOString().slice(0, 10)}`, again.folder, () => start(again));
    for (const [index, step] of late) {
      if (step.swap) again.takeOver(terrace, index);
      await again.run(step, index);
    }
    return again;
  }
  return { dbt, terrace, repeatDbt };
}
