import { cpSync } from 'node:fs';
import path from 'node:path';
import { ROOT, scratchFolder } from '../folders.js';

export const EXAMPLE = path.join(ROOT, 'examples/turnstile');

/** The example as a fresh clone has it, in a folder of its own. */
export function copyOfExample(folder = scratchFolder()) {
  cpSync(EXAMPLE, folder, { recursive: true, filter: (file) => !/^target$|\.duckdb/.test(path.basename(file)) });
  return folder;
}
