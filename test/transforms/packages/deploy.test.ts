import { rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { stackApp, TERRAFORM } from '../../constructs/stack.js';
import { ROOT } from '../../folders.js';
import { mustRun, runProgram } from '../../programs.js';
import { startHub } from './hub.js';
import { listing, projectWith } from './project.js';

const PACKAGES = { 'o/a': { '1.0.0': {}, '2.0.0': {} }, 'o/b': { '1.0.0': {} } };
const B = { package: 'o/b', version: '1.0.0' };

async function locked(env: Record<string, string>, version: string, ...more: object[]) {
  const files = listing({ package: 'o/a', version }, ...more);
  const project = projectWith(files, env);
  await project.succeeds('deps', '--lock');
  return { ...files, 'package-lock.yml': project.read('package-lock.yml') };
}

test('apply brings the packages to the lock, and asks for nothing when they are there', async () => {
  const hub = await startHub(PACKAGES);
  const project = projectWith(await locked(hub.env, '1.0.0', B), hub.env);
  await project.succeeds('apply');
  hub.requests.length = 0;
  await project.succeeds('apply');
  expect(hub.requests).toEqual([]);

  project.write(await locked(hub.env, '2.0.0', B));
  expect((await project.succeeds('apply')).match(/Installed.*/g)).toEqual(['Installed a from o/a 2.0.0.']);
  expect(await project.query('from a')).toEqual([['2.0.0']]);
  project.write({ ...(await locked(hub.env, '2.0.0')), 'dbt_packages/mine/dbt_project.yml': 'name: mine' });
  expect(await project.succeeds('apply')).toContain('Warning: The package mine is installed');
  expect(project.installed()).toEqual(['a', 'mine']);
});

test('a deploy never chooses versions', async () => {
  const { env } = await startHub(PACKAGES);
  const remedy = "Run 'terrace deps', and commit package-lock.yml.";
  const project = projectWith(listing(B), env);
  expect(await project.fails('apply')).toContain(remedy);
  project.write({ 'dbt_packages/b/dbt_project.yml': 'name: b' });
  expect(await project.succeeds('apply')).toContain(remedy);
  project.write({ ...(await locked(env, '1.0.0')), ...listing(B) });
  expect(await project.fails('apply')).toMatch(/was not made from[^]*commit package-lock.yml/);
});

test('several processes install once between them', async () => {
  const hub = await startHub(PACKAGES);
  const project = projectWith(await locked(hub.env, '1.0.0'), hub.env);
  const args = [path.join(ROOT, 'dist/cli/main.js'), 'deps', '--frozen'];
  await Promise.all([1, 2, 3].map(() => mustRun('node', args, { cwd: project.folder, env: hub.env })));
  expect(hub.requests.filter(({ url }) => url === '/o/a/1.0.0')).toHaveLength(1);
  expect(project.installed()).toEqual(['a']);
});

test('the synth installs, and so does a saved plan in a fresh checkout', async () => {
  const { env, routes } = await startHub(PACKAGES);
  const app = stackApp("new Transforms(stack, 'models', { projectDir: 'my dbt' })", await locked(env, '1.0.0'));
  const installed = path.join(app.folder, 'my dbt/dbt_packages');
  const inStack = { cwd: path.join(app.folder, 'cdktf.out/stacks/data'), env };
  await mustRun('node', ['main.js'], { cwd: app.folder, env });
  await mustRun(TERRAFORM, ['init'], inStack);
  await mustRun(TERRAFORM, ['plan', '-out=plan'], inStack);
  rmSync(installed, { recursive: true });
  await mustRun(TERRAFORM, ['apply', 'plan'], inStack);
  expect(await app.query('from a')).toEqual([['1.0.0']]);

  rmSync(installed, { recursive: true });
  routes.delete('/o/a/1.0.0');
  expect((await runProgram('node', ['main.js'], { cwd: app.folder, env })).output).toContain(
    "Error in data/models: The project's packages cannot be installed.\nThere is no archive for o/a 1.0.0.",
  );
});
