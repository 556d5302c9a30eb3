import { existsSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT_YML } from '../dbt-project.js';
import { scratchFolder } from '../folders.js';
import { listing, projectWith } from '../transforms/packages/project.js';

const cleaning = (...targets: string[]) => ({
  'dbt_project.yml': `${PROJECT_YML}clean-targets: ${JSON.stringify(targets)}`,
});

test('clean deletes the target path by default, with no profile', async () => {
  const project = projectWith({ 'profiles.yml': null, 'target/a': '', 'out/a': '', 'dbt_packages/a': '' }, {});
  await project.succeeds('clean');
  expect(['target', 'out', 'dbt_packages'].map(project.has)).toEqual([false, true, true]);
  await project.succeeds('clean', '--target-path=out');
  expect(project.has('out')).toBe(false);
});

test('clean leaves the project, its sources and what is outside', async () => {
  const outside = scratchFolder({ 'inner/a': '' });
  const project = projectWith({ 'target/a': '', 'models/m.sql': '' }, {});
  symlinkSync(outside, project.at('link'));
  for (const [target, cause] of [
    ['.', 'holds the project'],
    ['models', 'source files'],
    [outside, 'outside'],
    ['link/inner', 'outside'],
  ]) {
    project.write(cleaning('target', target!));
    expect(await project.fails('clean')).toContain(cause);
    expect(project.has('target/a')).toBe(true);
  }
  project.write(cleaning('link'));
  await project.succeeds('clean');
  expect([project.has('link'), existsSync(path.join(outside, 'inner/a'))]).toEqual([false, true]);
  project.write(cleaning(path.join(outside, 'inner')));
  await project.succeeds('clean', '--no-clean-project-files-only');
  expect(existsSync(path.join(outside, 'inner'))).toBe(false);
});

test('debug reports each check, and no secret', async () => {
  const project = projectWith({}, { PATH: process.env.PATH!, DBT_ENV_SECRET_X: 'hunter2' });
  expect(await project.succeeds('debug')).toMatch(/target dev, type duckdb[^]*5 checks: 5 passed/);

  const secret = `"{{ env_var('DBT_ENV_SECRET_X') }}"`;
  const target = `{type: duckdb, schema: ${secret}, settings: {threads: ${secret}, s3_secret_access_key: plain}}`;
  project.write({ ...listing({ local: 'a' }), 'profiles.yml': `shop: {outputs: {default: ${target}}}` });
  const { code, output } = await project.terrace('debug');
  expect([code, output.match(/FAIL +\w+/g)]).toEqual([1, ['FAIL  packages', 'FAIL  connection']]);
  expect(output).not.toMatch(/hunter2|plain/);
  expect((await project.terrace('debug', '--connection', '--target=x')).output).toMatch(
    /no target named 'x'[^]*2 checks/,
  );
});
