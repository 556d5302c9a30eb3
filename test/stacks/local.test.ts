import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CDKTF, cdktfJson } from '../constructs/stack.js';
import { EXAMPLE } from '../examples/turnstile-copy.js';
import { ROOT, scratchFolder } from '../folders.js';
import { mustRun, runProgram } from '../programs.js';

const APP = path.join(ROOT, 'dist/stacks/main.js');

test('the stack deploys a lake to a file, outputs a query that works, and then has nothing to build', async () => {
  const cwd = scratchFolder(cdktfJson('node "$APP"'));
  cpSync(path.join(EXAMPLE, 'sample'), path.join(cwd, "it's a lake"), { recursive: true });
  const common = { APP, CI: '1', DBT_TARGET_PATH: path.join(cwd, 'target') };
  const env = { ...common, TURNSTILE_LAKE: "it's a lake", TURNSTILE_DB: 'new folder/my.duckdb' };
  await mustRun('node', [CDKTF, 'deploy', 'local', '--auto-approve', '--outputs-file', 'out.json'], { cwd, env });
  expect(readFileSync(path.join(cwd, 'cdktf.out/stacks/local/cdk.tf.json'), 'utf8')).not.toMatch(/["' =]\/\w/);

  const { built, query } = JSON.parse(readFileSync(path.join(cwd, 'out.json'), 'utf8')).local;
  expect(built).toContain('main.daily_ridership');
  const command = query.replace('npx terrace', 'node "$TERRACE"');
  const rows = await mustRun('sh', ['-c', command], { cwd, env: { TERRACE: path.join(ROOT, 'dist/cli/main.js') } });
  expect(rows.stdout).toContain('BIRCH SQ');

  await mustRun('node', [CDKTF, 'deploy', 'local', '--auto-approve'], { cwd, env });
  expect(JSON.parse(readFileSync(path.join(cwd, 'target/run_results.json'), 'utf8'))).toMatchObject({ results: [] });
});

test('a lake that is not there fails the synth', async () => {
  const { code, output } = await runProgram('node', [APP], { cwd: scratchFolder(), env: { TURNSTILE_LAKE: 'gone' } });
  expect([code, output]).toEqual([1, expect.stringContaining('TURNSTILE_LAKE is gone, which is not a folder')]);
});
