// Runs a benchmark against its peer and prints a table. See docs/site.md and docs/files.md for the methods.
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { stop } from '../scripts/processes.mjs';
import { benchSeeds } from './seeds.mjs';
import { benchSite } from './site.mjs';

/** @param {string} text */
function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

/** @param {(folder: string) => Promise<string>} bench */
async function report(bench) {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'terrace-bench-'));
  try {
    console.log(await bench(folder));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const program = new Command('npm run bench --');
program
  .command('site')
  .description("the documentation site against dbt's, in Chromium")
  .option('--models <count>', 'of the generated project', count, 3000)
  .option('--runs <count>', 'of each measure in the browser', count, 3)
  .option('--seed <number>', 'of the generated project', count, 1)
  .action((options) => report((folder) => benchSite(folder, options)));
program
  .command('seeds')
  .description('a seed, and one ten times as long, against dbt on DuckDB')
  .option('--rows <count>', 'of the shorter seed', count, 100_000)
  .option('--runs <count>', 'of each measure', count, 3)
  .action((options) => report((folder) => benchSeeds(folder, options)));
await program.parseAsync().catch((/** @type {Error} */ error) => stop(error.message));
