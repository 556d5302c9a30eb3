import { existsSync } from 'node:fs';
import path from 'node:path';

/** A program from the virtual environment that `.ci/run` makes. A missing one fails the suite. */
export function pythonTool(name: string) {
  const file = path.resolve(import.meta.dirname, '../../.venv/bin', name);
  if (!existsSync(file)) throw new Error(`${file} is missing. Run .ci/install-oracles to install it.`);
  return file;
}
