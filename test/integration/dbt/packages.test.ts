import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { BASE_FILES } from '../../dbt-project.js';
import { scratchFolder, writeFiles } from '../../folders.js';
import { packageArchive, startHub } from '../../transforms/packages/hub.js';
import { listing, projectWith } from '../../transforms/packages/project.js';
import { repository } from '../../transforms/packages/repository.js';
import { dbt } from './twins.js';

const PRERELEASES = { '1.0.0': {}, '1.1.0a2': {}, '1.1.0-b10': {}, '1.1.0-b2': {} };

test('dbt and Terrace write the same lock, and each installs from that of the other', async () => {
  const hub = await startHub({
    'o/ranged': { '1.0.0': {}, '1.9.0': {}, '1.10.0': {}, '2.0.0': {} },
    'o/asking': {
      '1.0.0': {
        packages: [
          { package: 'o/ranged', version: '<2.0.0' },
          { package: 'o/deep', version: ['>=1.0.0'] },
        ],
      },
    },
    'o/deep': { '1.0.0': {}, '2.0.0': { require_dbt_version: ['>=9.0.0'] } },
    'o/early': PRERELEASES,
    'o/below': PRERELEASES,
    'o/named': PRERELEASES,
    'o/steady': PRERELEASES,
  });
  hub.publish('old/moved', { '1.0.0': {} }, { redirectnamespace: 'new' });
  hub.routes.set('/hunter2.tgz', packageArchive('top', { 'dbt_project.yml': 'name: tarred' }));
  const names = ['a', 'b', 'c', 'd'];
  const repo = repository(
    Object.fromEntries([
      ...names.map((name) => [`${name}/dbt_project.yml`, `name: ${name}`]),
      ['dbt_project.yml', 'name: whole'],
    ]),
    'o/repo.git',
  );
  repo.git('tag', '1.5');
  repo.git('tag', '7');
  const env = {
    ...hub.env,
    DBT_ENV_SECRET_TOKEN: 'hunter2',
    REPO: repo.folder,
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: `url.${path.dirname(path.dirname(repo.folder))}/.insteadOf`,
    GIT_CONFIG_VALUE_0: 'git@github.com:',
  };
  const files = {
    ...listing(
      { package: 'o/ranged', version: ["{{ '>=' ~ var('least', '1.0.0') }}"] },
      { package: 'o/asking', version: '1.0.0' },
      { package: 'o/early', version: '>=1.0.0', install_prerelease: true },
      { package: 'o/below', version: '<1.1.0', install_prerelease: true },
      { package: 'o/named', version: ['>1.0.0', '<=1.1.0-b10'] },
      { package: 'o/steady', version: '>=1.0.0' },
      { package: 'old/moved', version: '1.0.0' },
      { git: "{{ env_var('REPO') }}" },
      { git: repo.folder, revision: 1.5, subdirectory: 'a' },
      { git: repo.folder, revision: 7, subdirectory: 'b', 'warn-unpinned': false },
      { git: repo.folder, revision: '{{ 7 }}', subdirectory: "{{ 'c' }}" },
      { private: 'o/repo', provider: 'github', revision: 'v1', subdirectory: 'd' },
      { tarball: `${hub.url}/{{ env_var('DBT_ENV_SECRET_TOKEN') }}.tgz`, name: 'renamed' },
      { local: 'près' },
    ),
    'près/dbt_project.yml': 'name: near',
    'près/packages.yml': 'packages: [{local: further}]',
    'further/dbt_project.yml': 'name: further',
  };
  const ours = projectWith(files, env);
  const theirs = scratchFolder({ ...BASE_FILES, ...files });
  const theirLock = () => readFileSync(path.join(theirs, 'package-lock.yml'), 'utf8');
  const theirPackages = () => readdirSync(path.join(theirs, 'dbt_packages'));
  async function dbtSucceeds(command: string, cwd: string) {
    const { code, output } = await dbt([command], cwd, env);
    expect(code, output).toBe(0);
  }

  await Promise.all([ours.succeeds('deps'), dbtSucceeds('deps', theirs)]);
  const [ourText, theirText] = [ours.read('package-lock.yml'), theirLock()];
  expect(load(ourText)).toEqual(load(theirText));
  expect(ours.installed()).toEqual(theirPackages());

  // Whichever took the other's lock for out of date would now move to these.
  hub.publish('o/steady', { '1.0.0': {}, '1.2.0': {} });
  repo.commit({ later: '' });
  writeFiles(theirs, { 'package-lock.yml': ourText });
  ours.write({ 'package-lock.yml': theirText });
  rmSync(ours.at('dbt_packages'), { recursive: true });
  await Promise.all([ours.succeeds('deps', '--frozen'), dbtSucceeds('deps', theirs)]);
  expect(theirLock()).toBe(ourText);
  expect(ours.installed()).toEqual(theirPackages());
  for (const folder of [ours.folder, theirs]) {
    expect(readFileSync(path.join(folder, 'dbt_packages/steady/models/steady.sql'), 'utf8')).toContain('1.0.0');
    expect(readdirSync(path.join(folder, 'dbt_packages/whole'))).not.toContain('later');
  }
  await dbtSucceeds('parse', ours.folder);
});
