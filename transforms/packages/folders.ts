import { existsSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Whether a path is the folder or lies in it. */
export function contains(folder: string, file: string): boolean {
  const way = path.relative(folder, file);
  return way.split(path.sep)[0] !== '..' && !path.isAbsolute(way);
}

/** Follows links, in a path that need not exist. */
export function realPath(file: string): string {
  return existsSync(file) ? realpathSync(file) : path.join(realPath(path.dirname(file)), path.basename(file));
}

/** A reader finds the old text or the new, and never a part. */
export function replaceFile(file: string, text: string): void {
  const real = realPath(file);
  const draft = `${real}.${process.pid}.tmp`;
  writeFileSync(draft, text);
  renameSync(draft, real);
}
