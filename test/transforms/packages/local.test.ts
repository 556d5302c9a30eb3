import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BASE_FILES, PROJECT_YML, terrace } from '../../dbt-project.js';
import { scratchFolder, writeFiles } from '../../folders.js';
import { listing, projectWith } from './project.js';

function failing(name: 'symlinkSync' | 'renameSync', when: (from: string) => boolean = () => true) {
  const real = fs[name];
  const spy = vi.spyOn(fs, name).mockImplementation((from: fs.PathLike, to: fs.PathLike) => {
    if (when(String(from))) throw new Error('EPERM');
    real(from, to);
  });
  onTestFinished(() => spy.mockRestore());
}

test.each(['a link', 'a copy'])('the package around a project is installed as %s', async (kind) => {
  if (kind === 'a copy') failing('symlinkSync');
  const parent = scratchFolder({ 'dbt_project.yml': 'name: outer', 'models/m.sql': 'select 1 as n' });
  const cwd = path.join(parent, 'integration_tests');
  const settings = `${PROJECT_YML}packages-install-path: vendor/dbt\nclean-targets: [vendor]`;
  writeFiles(cwd, { ...BASE_FILES, ...listing({ local: '../' }), 'dbt_project.yml': settings });
  const output = async (...args: string[]) => (await terrace(args, { cwd })).output;
  await output('deps');
  expect(fs.lstatSync(path.join(cwd, 'vendor/dbt/outer')).isSymbolicLink()).toBe(kind === 'a link');
  expect(await output('apply')).not.toContain('Installed');
  writeFiles(parent, { 'models/later.sql': 'select 2 as n' });
  expect(await output('apply')).toContain('main.later');
  expect(await output('deps')).toBe('Installed outer from ../.\n');
  expect(await output('clean')).toBe('Deleted vendor.\n');
  expect(fs.readdirSync(path.join(parent, 'models'))).toEqual(['later.sql', 'm.sql']);
});

test('a move that fails is undone', async () => {
  const project = projectWith(
    { ...listing({ local: 'a' }), 'a/dbt_project.yml': 'name: a', 'b/dbt_project.yml': 'name: b' },
    {},
  );
  await project.succeeds('deps');
  project.write(listing({ local: 'b' }));
  failing('renameSync', (from) => from.endsWith('new-b'));
  await project.fails('deps');
  expect([project.installed(), project.locked()]).toEqual([['a'], [{ local: 'a', name: 'a' }]]);
});

test('a local package inside the install folder is never deleted', async () => {
  const project = projectWith(
    { ...listing({ local: 'dbt_packages/a' }), 'dbt_packages/a/dbt_project.yml': 'name: a' },
    {},
  );
  await project.succeeds('deps');
  expect(await project.succeeds('deps', '--frozen')).toBe('');
  project.write({ 'dbt_packages/a/dbt_project.yml': 'name: renamed' });
  expect(await project.fails('deps')).toContain('would be deleted');
  expect(project.read('dbt_packages/a/dbt_project.yml')).toBe('name: renamed');
});
