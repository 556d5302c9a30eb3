import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

/**
 * @param {string} file
 * @returns {Packages}
 */
function packagesIn(file) {
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {};
}

/**
 * Whether a folder holds every package that its lock file requires, at the locked version.
 * @param {string} folder
 * @returns {boolean}
 */
export function isInstalled(folder) {
  // npm writes this record last, so an install that was interrupted has none.
  const installed = packagesIn(path.join(folder, 'node_modules', '.package-lock.json'));
  return Object.entries(packagesIn(path.join(folder, 'package-lock.json'))).every(
    ([name, { version, optional }]) => name === '' || optional || installed[name]?.version === version,
  );
}
