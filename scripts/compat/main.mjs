// Builds a dbt project with dbt and with Terrace, and compares the results. README.md beside this file is the manual.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { program } from 'commander';
import { buildSides } from './builds.mjs';
import { compareSides } from './compare.mjs';
import { oracle, terraceCommand } from './programs.mjs';
import { report } from './report.mjs';
import { readScenario } from './scenario.mjs';
import { makeTemplate } from './template.mjs';
import { holds } from './tree.mjs';

const MARKER = '.compat';

/** @param {string} name relative to where npm was called, since npm runs scripts at the root */
const resolve = (name) =>
  path.resolve((process.env.npm_lifecycle_event === 'compat' && process.env.INIT_CWD) || '', name);

/**
 * @param {string} folder
 * @returns {string}
 */
function emptied(folder) {
  if (existsSync(folder) && readdirSync(folder).length > 0 && !existsSync(path.join(folder, MARKER))) {
    throw new Error(`${folder} holds other files. Give --keep a new or empty folder.`);
  }
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, MARKER), '');
  return folder;
}

/**
 * @param {string} project
 * @param {{ scenario?: string, cache?: string, keep?: string, all?: boolean }} options
 */
async function compare(project, { scenario: given, cache, keep, all = false }) {
  for (const file of [path.join(project, 'dbt_project.yml'), given]) {
    if (file && !existsSync(file)) throw new Error(`${file} does not exist.`);
  }
  for (const folder of [cache, keep]) {
    if (folder && holds(project, folder)) throw new Error(`${folder} must be outside the project.`);
  }
  oracle('dbt');
  const scenario = readScenario(given ?? [path.join(project, 'compat.yml')].find(existsSync));
  const command = terraceCommand();
  const work = realpathSync(keep ? emptied(keep) : mkdtempSync(path.join(tmpdir(), 'terrace-compat-')));
  try {
    const template = await makeTemplate(realpathSync(project), scenario, path.join(work, 'template'));
    const { repeatDbt, ...sides } = await buildSides(template, { work, command, cache });
    let comparisons = await compareSides(scenario, sides);
    const mayBeChance = comparisons.some(({ differences }) =>
      differences.some(
        ({ topic, detail }) => topic === 'rows' || /^(status|failures|column order|.*comment):/.test(detail),
      ),
    );
    if (mayBeChance) comparisons = await compareSides(scenario, { ...sides, again: await repeatDbt() });
    console.log(report(comparisons, all));
    if (keep) writeFileSync(path.join(work, 'report.txt'), `${report(comparisons, true)}\n`);
    process.exitCode = comparisons.some(({ differences }) => differences.length > 0) ? 1 : 0;
  } finally {
    if (!keep) rmSync(work, { recursive: true, force: true });
  }
}

await program
  .name('npm run compat --')
  .description('Builds a dbt project with dbt and with Terrace, in scratch copies, and compares the results.')
  .argument('<project>', 'the folder with dbt_project.yml', resolve)
  .option('--scenario <file>', "the steps to run (default: the project's compat.yml, or build twice)", resolve)
  .option('--cache <folder>', "keep dbt's side here, and reuse it", resolve)
  .option('--keep <folder>', 'leave both sides here', resolve)
  .option('--all', 'list every difference in full')
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .action(compare)
  .parseAsync()
  .catch((/** @type {Error} */ error) => {
    console.error(error.message);
    process.exitCode = 2;
  });
