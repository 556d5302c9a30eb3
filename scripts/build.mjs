// Compiles the source into dist/, unless dist/ was built from the same files.
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { node, npmCi, ROOT, stop } from './processes.mjs';

process.chdir(ROOT);
// `npm pack` in a fresh clone comes here with nothing installed.
if (!existsSync('node_modules') && !npmCi(ROOT)) stop('The install failed; npm says why above.');

const STAMP = 'dist/.stamp';

/**
 * @param {string} entry
 * @returns {string[]}
 */
function filesUnder(entry) {
  if (!statSync(entry).isDirectory()) return [entry];
  return readdirSync(entry).flatMap((name) => filesUnder(path.join(entry, name)));
}

/** @type {string[]} */
const sources = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include;
const hash = createHash('sha256');
for (const file of ['tsconfig.json', 'package.json', ...sources].flatMap(filesUnder).sort()) {
  hash.update(`${file}\0`).update(readFileSync(file));
}
const stamp = hash.digest('hex');

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== stamp) {
  rmSync('dist', { recursive: true, force: true });
  if (node(['node_modules/typescript/bin/tsc']) !== 0) stop('The build failed. Mend the errors above.');
  cpSync('transforms/macros', 'dist/transforms/macros', { recursive: true });
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, stamp);
}
