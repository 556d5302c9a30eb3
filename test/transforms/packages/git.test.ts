import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../folders.js';
import { listing, projectWith } from './project.js';
import { repository } from './repository.js';

const ENV = { PATH: process.env.PATH!, GIT_ALLOW_PROTOCOL: 'file' };
const FILES = { 'dbt_project.yml': 'name: a', 'inner/dbt_project.yml': 'name: inner', note: 'first' };

test('a revision is a branch, a tag or a commit, and the lock holds the commit', async () => {
  const { folder, git, commit, first } = repository(FILES);
  git('branch', 'feature/x');
  const second = commit({ note: 'second' });
  for (const [revision, expected] of [
    ['v1', first],
    ['feature/x', first],
    [first, first],
    [first.slice(0, 12), first],
    ['main', second],
    [null, second],
  ]) {
    const project = projectWith(listing({ git: folder, revision }), ENV);
    const output = await project.succeeds('deps');
    expect(project.locked()).toEqual([{ git: folder, name: 'a', revision: expected }]);
    expect(project.read('dbt_packages/a/note')).toBe(expected === first ? 'first' : 'second');
    expect(project.has('dbt_packages/a/.git')).toBe(false);
    expect(output.includes('warn-unpinned')).toBe(expected === second);
  }
});

test('a branch stays at its locked commit, in a subdirectory too', async () => {
  const { folder, commit } = repository(FILES);
  const entry = { git: `../${path.relative(path.dirname(scratchFolder()), folder)}`, 'warn-unpinned': false };
  const project = projectWith(listing(entry, { ...entry, subdirectory: 'inner' }), { ...ENV, GIT_DIR: 'of a hook' });
  expect(await project.succeeds('deps')).not.toContain('Warning');
  commit({ note: 'second' });
  await project.succeeds('deps');
  expect([project.installed(), project.read('dbt_packages/a/note')]).toEqual([['a', 'inner'], 'first']);
  await project.succeeds('deps', '--upgrade');
  expect(project.read('dbt_packages/a/note')).toBe('second');
});

test('--add-package tells a revision from the user in a URL', async () => {
  const { folder } = repository(FILES, 'me@host/repo.git');
  const project = projectWith({}, ENV);
  await project.succeeds('deps', '--source=git', `--add-package=${folder}@v1`);
  expect(project.read('packages.yml')).toBe(`packages:\n  - git: ${folder}\n    revision: v1\n`);
  expect(await project.fails('deps', '--source=git', '--add-package=https://me@127.0.0.1/a.git')).toContain(
    'needs a revision',
  );
});

test('what git would take as an option, and other faults, are refused', async () => {
  const { folder } = repository(FILES);
  for (const [entries, message] of [
    [[{ git: '--upload-pack=touch made' }], "cannot start with '-'"],
    [[{ git: folder, revision: '--upload-pack=touch made' }], 'is not a revision'],
    [[{ git: folder, revision: 'v2' }], "no branch, tag or commit 'v2'"],
    [[{ git: folder, revision: 'v1', subdirectory: '..' }], 'leads out of the repository'],
    [
      [
        { git: folder, revision: 'v1' },
        { git: folder.slice(0, -4), revision: 'main' },
      ],
      'shop asks for v1\n  shop asks for main',
    ],
  ] as const) {
    const project = projectWith(listing(...entries), ENV);
    expect(await project.fails('deps')).toContain(message);
    expect(project.has('made')).toBe(false);
  }
  expect(await projectWith(listing({ git: folder }), { ...ENV, PATH: folder }).fails('deps')).toContain(
    'git is not installed',
  );
});

test('a token is shown nowhere, and the lock serves those who have another', async () => {
  const { folder } = repository(FILES);
  const holding = (token: string, leadsTo = folder) => ({
    ...ENV,
    TOKEN: token,
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: `url.${leadsTo}.insteadOf`,
    GIT_CONFIG_VALUE_0: `https://${token}@127.0.0.1/a.git`,
  });
  const files = listing({ git: "https://{{ env_var('TOKEN') }}@127.0.0.1/a.git", revision: 'v1' });
  const mine = projectWith(files, holding('hunter2'));
  const output =
    (await mine.succeeds('deps')) + (await projectWith(files, holding('hunter2', `${folder}/none`)).fails('deps'));
  const lock = mine.read('package-lock.yml');
  expect(output + lock).not.toContain('hunter2');

  const yours = projectWith({ ...files, 'package-lock.yml': lock }, holding('other'));
  await yours.succeeds('deps', '--frozen');
  expect(yours.installed()).toEqual(['a']);
  await yours.succeeds('deps');
  expect(yours.read('package-lock.yml')).toBe(lock);
});
