import { cpSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { oracle, python, runProgram } from './programs.mjs';
import { flagOf } from './scenario.mjs';
import { copyTree } from './tree.mjs';

const ARTIFACTS = ['manifest.json', 'run_results.json', 'sources.json'];

/** A copy of the project in which one program runs. What each step left is recorded in steps/<number>. */
export class Side {
  /**
   * @param {import('./template.mjs').Template} template
   * @param {string} folder
   * @param {readonly string[]} command
   */
  constructor(template, folder, command) {
    this.template = template;
    this.folder = folder;
    this.command = command;
    this.cwd = path.join(folder, template.project);
    const databases = Object.values(template.profile.targets).flatMap((target) => target.databases);
    this.files = [...new Set(databases.map((database) => path.resolve(this.cwd, database.path)))];
  }

  /** @param {number} index */
  record(index) {
    return path.join(this.folder, 'steps', String(index + 1));
  }

  /** @param {object} request */
  onDatabases(request) {
    return python('databases.py', request, { cwd: this.cwd, env: this.template.env });
  }

  /** Makes the databases readable by Terrace. */
  downgrade() {
    return this.onDatabases({ action: 'downgrade', files: this.files });
  }

  /** @param {number} index the step before which the databases are set aside for the other side */
  handOver(index) {
    const kept = path.join(this.record(index), 'handed-over');
    this.files.forEach((file, number) => replaceDatabase(file, path.join(kept, String(number))));
  }

  /** @type {(other: Side, index: number) => void} */
  takeOver = (other, index) => {
    const kept = path.join(other.record(index), 'handed-over');
    this.files.forEach((file, number) => replaceDatabase(path.join(kept, String(number)), file));
  };

  /** @type {(step: import('./scenario.mjs').Step, index: number) => Promise<void>} */
  run = async (step, index) => {
    const { cwd, template } = this;
    const listing = ['ls', 'list'].includes(step.run.find((word) => !word.startsWith('-')) ?? '');
    /** @type {Record<string, string>} */
    const env = { ...template.env, ...step.env, ...(listing && { DBT_QUIET: 'true' }) };
    const name = flagOf(step, '--target', '-t') ?? env.DBT_TARGET ?? template.profile.target;
    const target = template.profile.targets[name];
    if (!target) throw new Error(`The profile has no target '${name}' on local DuckDB files.`);
    const output = path.resolve(cwd, flagOf(step, '--target-path') ?? env.DBT_TARGET_PATH ?? template.targetPath);

    if (step.keep) {
      rmSync(path.join(cwd, step.keep), { recursive: true, force: true });
      copyTree(output, path.join(cwd, step.keep));
    }
    if (step.files) copyTree(step.files, cwd);
    for (const file of step.remove) rmSync(path.join(cwd, file), { recursive: true });
    if (step.sql) {
      await this.onDatabases({ action: 'execute', target, sql: step.sql });
      await this.downgrade();
    }

    // An earlier step's artifacts stay, because `retry` reads them, but only new ones are recorded.
    const writtenAt = () =>
      ARTIFACTS.map((file) => statSync(path.join(output, file), { throwIfNoEntry: false })?.mtimeMs);
    const before = writtenAt();
    const outcome = await runProgram([...this.command, ...step.run], { cwd, env });
    const after = writtenAt();
    // Otherwise a killed dbt's half of a build would be cached as the truth.
    if (outcome.code > 2 && this.command[0] === oracle('dbt')) throw new Error(`dbt ended early:\n${outcome.output}`);

    const folder = this.record(index);
    mkdirSync(folder, { recursive: true });
    for (const file of ARTIFACTS.filter((_, at) => after[at] && after[at] !== before[at])) {
      cpSync(path.join(output, file), path.join(folder, file));
    }
    const relations = await this.onDatabases({ action: 'capture', target, side: this.folder, folder });
    const lines = listing && outcome.code === 0 ? outcome.stdout.split('\n').filter(Boolean) : [];
    const recorded = JSON.stringify({ code: outcome.code, lines, relations }, null, 1);
    writeFileSync(path.join(folder, 'outcome.json'), recorded.replaceAll(this.folder, '<side>'));
    writeFileSync(path.join(folder, 'output.log'), outcome.output);
  };
}

/**
 * @param {string} from
 * @param {string} to
 */
function replaceDatabase(from, to) {
  for (const end of ['', '.wal']) {
    rmSync(to + end, { force: true });
    if (existsSync(from + end)) cpSync(from + end, to + end);
  }
}
