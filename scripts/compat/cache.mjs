import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../processes.mjs';
import { copyTree, hashTree } from './tree.mjs';

/** Raise this when a side records something new. */
const FORMAT = 1;

/**
 * @param {import('./template.mjs').Template} template
 * @param {import('./scenario.mjs').Step[]} steps
 * @returns {string}
 */
export function cacheKey({ folder, project, env }, steps) {
  const hash = createHash('sha256').update(readFileSync(path.join(ROOT, '.ci/oracles/dbt.txt')));
  hash.update(JSON.stringify([FORMAT, project, env, steps.map((step) => ({ ...step, files: Boolean(step.files) }))]));
  for (const each of [folder, ...steps.flatMap((step) => step.files ?? [])]) hashTree(hash, each);
  return hash.digest('hex').slice(0, 20);
}

/**
 * Fills a folder from a cache entry, or else builds it and makes the entry.
 * @param {string | undefined} entry
 * @param {string} folder
 * @param {() => Promise<void>} build
 */
export async function cached(entry, folder, build) {
  if (entry && existsSync(entry)) return copyTree(entry, folder);
  await build();
  if (!entry) return;
  mkdirSync(path.dirname(entry), { recursive: true });
  const partial = mkdtempSync(`${entry}.partial-`);
  copyTree(folder, partial);
  // Another comparison may have made the same entry meanwhile.
  if (existsSync(entry)) rmSync(partial, { recursive: true });
  else renameSync(partial, entry);
}
