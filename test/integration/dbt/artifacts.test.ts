import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { terrace } from '../../dbt-project.js';
import { askDbt, everything, python, readJson } from './everything.js';

test("the artifacts are valid by dbt's schemas, and hold what dbt's do", async () => {
  const [ours, theirs] = [everything(), everything()];
  const run = (...args: string[]) => terrace(args, { cwd: ours });
  const commands = [['seed'], ['run'], ['docs', 'generate', '--no-compile'], ['parse']];
  const answers = askDbt(commands.map((args) => ({ cwd: theirs, args })));
  for (const args of commands) expect((await run(...args)).code, args.join(' ')).toBe(0);
  expect((await answers).map(({ error }) => error)).toEqual(commands.map(() => null));

  for (const name of ['manifest.json', 'catalog.json']) {
    const [found, expected] = [ours, theirs].map((folder) => comparable(readJson(folder, 'target', name)));
    for (const section of Object.keys(expected)) expect.soft(found[section], section).toEqual(expected[section]);
  }

  // The function cannot be built on DuckDB, so this has an error among its results.
  expect((await run('build')).code).toBe(1);
  cpSync(path.join(ours, 'target'), path.join(ours, 'built'), { recursive: true });
  await run('source', 'freshness');
  await run('docs', 'generate');
  const files = ['built/run_results', 'target/run_results', 'target/manifest', 'target/sources', 'target/catalog'];
  const { stdout } = await python('validate.py', ...files.map((file) => path.join(ours, `${file}.json`)));
  expect(stdout.trim().split('\n')).toEqual(files.map((file) => `${path.basename(file)}.json`));
});

/** Without what differs from run to run, and the known differences. */
function comparable({ metadata, ...artifact }: Record<string, object>) {
  const withoutNoise = (key: string, value: unknown) => {
    if (/^(created_at|root_path|unrendered_config_call_dict|stats|(macro|doc)\.dbt(_duckdb)?\..*)$/.test(key))
      return undefined;
    if (key === 'finance' || key === 'tags') return Array.isArray(value) ? [...new Set(value)].sort() : value;
    if (key === 'disabled') return Object.keys(value as object).sort();
    // dbt gives a group the config of the models beside it, and a materialization an argument.
    if (key === 'group.shop.finance') return { ...(value as object), config: null };
    if (key.startsWith('macro.shop.materialization')) return { ...(value as object), arguments: null };
    return key === 'comment' && value === '' ? null : value;
  };
  return JSON.parse(JSON.stringify({ ...artifact, metadata: Object.keys(metadata!).sort() }, withoutNoise));
}
