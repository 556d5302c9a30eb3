import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Parser, type ReadEntry } from 'tar';
import { messageOf, TerraceError } from '../../diagnostics/error.js';

const MOST_BYTES = 2 ** 30;
const FILE_TYPES = ['File', 'OldFile', 'ContiguousFile'];
const ROOTED = /^([\\/]|[a-z]:)/i;

interface Entry {
  readonly name: string;
  readonly type: ReadEntry['type'];
  readonly target: string;
  readonly mode: number | undefined;
  readonly chunks: Buffer[];
}

function readEntries(archive: Buffer): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    let bytes = 0;
    const parser = new Parser({ strict: true });
    parser.on('entry', (entry: ReadEntry) => {
      const { path: name, type, linkpath: target = '', mode, size } = entry;
      const chunks: Buffer[] = [];
      if ((bytes += size) > MOST_BYTES) parser.abort(new Error('it holds more than 1 GiB'));
      entries.push({ name, type, target, mode, chunks });
      entry.on('data', (chunk: Buffer) => chunks.push(chunk));
    });
    parser.on('error', reject).on('end', () => {
      resolve(entries);
    });
    parser.end(archive);
  });
}

const leaves = (name: string): boolean => ROOTED.test(name) || name.split(/[\\/]/).includes('..');
const normal = (name: string): string => path.posix.normalize(name.replaceAll('\\', '/'));

/** Writes the dbt project in a tar archive, gzipped or not, to a new folder. */
export async function unpack(archive: Buffer, folder: string, label: string): Promise<void> {
  try {
    writeEntries(projectIn(await readEntries(archive)), folder);
  } catch (error) {
    throw new TerraceError('project', `Cannot unpack ${label}: ${messageOf(error)}.`, {
      remedy: 'A package must be a tar archive of one dbt project, with nothing that leads out of its folder.',
    });
  }
}

/** The project's entries, named from its own folder. */
function projectIn(entries: readonly Entry[]): Entry[] {
  const stray = entries.find(({ name }) => leaves(name));
  if (stray) throw new Error(`'${stray.name}' lies outside the package`);
  const tops = new Set(entries.flatMap(({ name }) => /^([^/]+\/|)dbt_project\.ya?ml$/.exec(normal(name))?.[1] ?? []));
  const [top] = tops.has('') ? [''] : tops;
  if (top === undefined) throw new Error('it has no dbt_project.yml at its top');
  if (top !== '' && tops.size > 1) throw new Error(`it holds ${tops.size} projects`);

  const fromTop = (name: string): string => (normal(name).startsWith(top) ? normal(name).slice(top.length) : '..');
  return entries.flatMap((entry) => {
    const name = fromTop(entry.name);
    // Normalized, a target climbs real folders and then only descends, so no chain of links can lead out.
    const target = entry.type === 'Link' ? fromTop(entry.target) : normal(entry.target);
    const reached = entry.type === 'Link' ? target : path.posix.join(path.posix.dirname(name), target);
    if (entry.type.endsWith('Link') && (name === '..' || ROOTED.test(entry.target) || leaves(reached))) {
      throw new Error(`the link '${entry.name}' leads outside the package`);
    }
    return name === '..' ? [] : { ...entry, name, target };
  });
}

/** Folders first and symbolic links last, so that nothing is ever written through a link. */
function writeEntries(entries: readonly Entry[], folder: string): void {
  const inside = (name: string): string => path.join(folder, name);
  for (const { name, type } of entries) {
    mkdirSync(inside(type === 'Directory' ? name : path.posix.dirname(name)), { recursive: true });
  }
  for (const { name, type, target, mode = 0, chunks } of entries) {
    if (FILE_TYPES.includes(type)) writeFileSync(inside(name), Buffer.concat(chunks), { mode: 0o644 | (mode & 0o111) });
    else if (type === 'Link') copyFileSync(inside(target), inside(name));
    else if (type !== 'Directory' && type !== 'SymbolicLink') throw new Error(`'${name}' is a ${type}`);
  }
  for (const { name, type, target } of entries) if (type === 'SymbolicLink') symlinkSync(target, inside(name));
}
