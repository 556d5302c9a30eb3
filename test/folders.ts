import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '..');

/** Contents by path. Null removes a file. */
export type Files = Record<string, string | Uint8Array | null>;

export function writeFiles(folder: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    mkdirSync(path.dirname(file), { recursive: true });
    if (content === null) rmSync(file, { force: true });
    else writeFileSync(file, content);
  }
}

/** A folder that lasts until the test ends. Its name has a space and an accent, so that every test covers those. */
export function scratchFolder(files: Files = {}) {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'terrace tést ')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}
