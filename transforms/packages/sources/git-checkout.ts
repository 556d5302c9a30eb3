import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import type { Outline } from '../outline.js';

export interface Checkout {
  readonly folder: string;
  readonly commit: string;
}

/** A git hook sets these, and they would turn each command on the user's own repository. */
const REPOSITORY_VARIABLE = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|NAMESPACE)$/;
const SETTINGS = ['protocol.ext.allow=never', 'core.autocrlf=false', 'http.lowSpeedLimit=1', 'http.lowSpeedTime=60'];

/** Writes one revision's files under `scratch`. The repository, which may remember the URL, is kept apart from them. */
export async function checkOut(
  { url, label, revision }: { url: string; label: string; revision: string },
  scratch: string,
  outline: Outline,
): Promise<Checkout> {
  const folder = path.join(scratch, 'files');
  mkdirSync(folder, { recursive: true });
  const inherited = Object.entries(outline.env).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
  const own = { GIT_DIR: path.join(scratch, 'git'), GIT_WORK_TREE: folder };
  const env = { GIT_TERMINAL_PROMPT: '0', ...Object.fromEntries(inherited), ...own };
  const git = (cwd: string, ...args: string[]): Promise<string> =>
    new Promise((resolve, reject) => {
      const all = [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args];
      execFile('git', all, { cwd, env }, (error, stdout, stderr) => {
        if (!error) resolve(stdout.trim());
        else if (error.code === 'ENOENT') reject(failure('git is not installed.', 'Install it, or add it to PATH.'));
        else reject(failure(stderr.trim().replaceAll(url, label), 'Check the address, and that git may read it.'));
      });
    });
  const failure = (cause: string, remedy: string): TerraceError =>
    new TerraceError('project', `Cannot fetch ${label}: ${cause}`, { remedy });
  // From the project's folder, where a relative path to a repository starts.
  const fetch = (...args: string[]): Promise<string> => git(outline.directory, 'fetch', '--quiet', ...args);

  await git(folder, 'init', '--quiet', '--template=');
  const name = await fetch('--depth=1', '--no-tags', '--', url, revision).then(
    () => 'FETCH_HEAD',
    // A short commit id, or on some servers any that is not a tip, is found only in the whole history.
    () => fetch('--tags', '--', url, '+refs/heads/*:refs/remotes/origin/*').then(() => revision),
  );
  const commit = await git(folder, 'rev-parse', '--verify', `${name}^{commit}`).catch(() => {
    const remedy =
      "Correct 'revision', and put one such as 1.10 in quotes. If the lock holds a commit that is gone, run 'terrace deps --upgrade'.";
    throw failure(`it has no branch, tag or commit '${revision}'.`, remedy);
  });
  await git(folder, 'read-tree', '--reset', '-u', commit);
  return { folder, commit };
}
