import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/** What a copy holds. A package may surround the project that installs it, which is `skipped`. */
function filesOf(source: string, skipped: readonly string[], above: readonly string[] = []): string[] {
  const real = fs.realpathSync(source);
  if (above.includes(real) || skipped.includes(real)) return [];
  return fs.readdirSync(source).flatMap((name) => {
    const file = path.join(source, name);
    const stats = name === '.git' ? undefined : fs.statSync(file, { throwIfNoEntry: false });
    return stats?.isDirectory() ? filesOf(file, skipped, [...above, real]) : stats?.isFile() ? [file] : [];
  });
}

/** Makes at `draft` a link that leads to `source` once it is moved into `home`, or a copy where links fail. */
export function linkOrCopy(source: string, draft: string, home: string, skipped: readonly string[]): void {
  try {
    // A relative link survives a move of the checkout. Windows lets anyone make a junction, which cannot be relative.
    fs.symlinkSync(process.platform === 'win32' ? source : path.relative(home, source), draft, 'junction');
  } catch {
    for (const file of filesOf(source, skipped)) {
      fs.cpSync(file, path.join(draft, path.relative(source, file)), { dereference: true });
    }
  }
}

/** Whether `installed` is a link to `source`, or a copy of what it holds now. */
export function mirrors(installed: string, source: string, skipped: readonly string[]): boolean {
  if (!fs.existsSync(source)) return false;
  if (fs.lstatSync(installed).isSymbolicLink()) return fs.realpathSync(installed) === source;
  const digest = (folder: string): string => {
    const hash = createHash('sha256');
    for (const file of filesOf(folder, skipped).sort()) {
      hash.update(`\0${path.relative(folder, file)}\0`).update(fs.readFileSync(file));
    }
    return hash.digest('hex');
  };
  return digest(installed) === digest(source);
}
