import { spawnSync } from 'node:child_process';
import path from 'node:path';

export const ROOT = path.resolve(import.meta.dirname, '..');

/**
 * Runs a Node program at the root of the checkout, on this terminal.
 * @param {readonly string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {number} its exit code
 */
export function node(args, env = process.env) {
  return spawnSync(process.execPath, args, { cwd: ROOT, env, stdio: 'inherit' }).status ?? 1;
}

/**
 * Installs exactly what a folder's lock file lists.
 * @param {string} folder
 * @returns {boolean} whether it worked
 */
export function npmCi(folder) {
  const args = ['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  // On Windows npm is a batch file, which only a shell can start.
  const options = { cwd: folder, shell: process.platform === 'win32' };
  // Standard output may be another command's data, as under `npm pack --json`.
  return spawnSync('npm', args, { ...options, stdio: ['inherit', 2, 2] }).status === 0;
}

/**
 * @param {string} message
 * @returns {never}
 */
export function stop(message) {
  console.error(message);
  process.exit(1);
}
