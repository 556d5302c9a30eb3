import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { oracle, runProgram, terraceCommand } from '../scripts/compat/programs.mjs';
import { machine, tableOf } from './report.mjs';

/** Node cannot ask for a child's peak memory. Linux gives it in kilobytes. */
const MEASURED = `
import resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(time.monotonic() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000)`;

/**
 * Has each tool load the same file into a new database, as a whole process.
 * @param {string} folder
 * @param {{ rows: number, runs: number }} options
 * @returns {Promise<string>}
 */
export async function benchSeeds(folder, { rows, runs }) {
  const tools = { own: terraceCommand(), peer: [oracle('dbt')] };
  mkdirSync(path.join(folder, 'seeds'));
  writeFileSync(path.join(folder, 'dbt_project.yml'), 'name: bench\nprofile: bench\n');
  writeFileSync(
    path.join(folder, 'profiles.yml'),
    'bench: {outputs: {default: {type: duckdb, path: target/b.duckdb}}}',
  );
  /** @type {import('./report.mjs').Measure[]} */
  const measures = [];
  for (const count of [rows, rows * 10]) {
    writeFileSync(path.join(folder, 'seeds/orders.csv'), seedOf(count));
    const size = `${count.toLocaleString('en')} rows`;
    /** @type {import('./report.mjs').Measure[]} */
    const pair = [
      { what: `Time, ${size}`, unit: 's', own: [], peer: [] },
      { what: `Peak memory, ${size}`, unit: 'MB', own: [], peer: [] },
    ];
    for (let run = 0; run < runs; run += 1) {
      for (const side of /** @type {const} */ (['own', 'peer'])) {
        const figures = await measure(tools[side], folder);
        pair.forEach((each, index) => each[side].push(figures[index] ?? NaN));
      }
    }
    measures.push(...pair);
  }
  return `${machine()}\n\n${tableOf('dbt', measures)}`;
}

/** @param {number} count */
function seedOf(count) {
  const rows = Array.from({ length: count }, (_, id) => {
    const day = new Date(Date.UTC(2024, 0, 1 + (id % 366))).toISOString().slice(0, 10);
    return `${id},customer ${(id * 7919) % 100_003},${(((id * 31) % 100_000) / 100).toFixed(2)},${day},"note, ${id}"\n`;
  });
  return `id,customer,amount,ordered_on,note\n${rows.join('')}`;
}

/**
 * @param {readonly string[]} command
 * @param {string} cwd
 */
async function measure(command, cwd) {
  rmSync(path.join(cwd, 'target'), { recursive: true, force: true });
  mkdirSync(path.join(cwd, 'target'));
  const { code, stdout, output } = await runProgram([oracle('python'), '-c', MEASURED, ...command, 'seed'], {
    cwd,
    env: {},
  });
  if (code !== 0) throw new Error(`It failed:\n${output.slice(-2000)}`);
  return stdout.split(' ').map(Number);
}
