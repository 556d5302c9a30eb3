import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { holdsProject } from '../project/files/settings-file.js';
import { installPathOf } from '../project/settings/package.js';
import { contains, realPath, replaceFile } from './folders.js';
import { linkOrCopy, mirrors } from './local-link.js';
import type { Outline } from './outline.js';
import { textField, type Requirement } from './requirement.js';

/** By folder, a digest of the lock's entry that Terrace installed there. `dbt deps` deletes it with all the rest. */
const RECORD = '.terrace.json';

/** A package that has been fetched. */
export interface Arrival {
  readonly name: string;
  readonly pin: Requirement;
  readonly folder: string;
}

/** dbt_packages, or what `packages-install-path` names. */
export class InstallFolder {
  readonly directory: string;
  /** Inside the folder, so that a rename is enough to install. dbt overlooks a name that starts with `__`. */
  readonly scratch: string;
  private readonly skipped: readonly string[];

  constructor(private readonly outline: Outline) {
    const { root, directory } = outline;
    this.directory = realPath(path.resolve(directory, installPathOf(root)));
    this.scratch = path.join(this.directory, '__scratch');
    this.skipped = [realPath(directory), this.directory];
    if (!contains(this.directory, realPath(directory))) return;
    const setting = root.settings.get('packages-install-path');
    throw setting.error("'packages-install-path' holds the project itself.", 'Give packages a folder of their own.');
  }

  /** Every package that is there, whoever put it there, and links that lead nowhere. */
  present(): string[] {
    const entries = fs.existsSync(this.directory) ? fs.readdirSync(this.directory, { withFileTypes: true }) : [];
    return entries.filter((entry) => entry.isSymbolicLink() || this.holds(entry.name)).map(({ name }) => name);
  }

  /** Those that Terrace installed. */
  recorded(): Map<string, unknown> {
    try {
      const record = JSON.parse(fs.readFileSync(path.join(this.directory, RECORD), 'utf8')) as object;
      const present = this.present();
      return new Map(Object.entries(record).filter(([name]) => present.includes(name)));
    } catch {
      // Without a record, each package is installed again.
      return new Map();
    }
  }

  /** The name under which exactly this entry of the lock is installed. */
  find(pin: Requirement): string | undefined {
    const digest = this.digestOf(pin);
    const source = pin.source === 'local' ? realPath(path.resolve(this.outline.directory, pin.address)) : undefined;
    if (source !== undefined && path.dirname(source) === this.directory) return path.basename(source);
    const [name] = [...this.recorded()].find(([, recorded]) => recorded === digest) ?? [];
    if (name === undefined || !this.holds(name)) return undefined;
    return source === undefined || mirrors(path.join(this.directory, name), source, this.skipped) ? name : undefined;
  }

  /** Moves packages in and others out, all or none. */
  replace(arrivals: readonly Arrival[], removed: readonly string[]): void {
    const place = (name: string): string => path.join(this.directory, name);
    const incoming = arrivals.filter(({ name, folder }) => folder !== place(name));
    const leaving = [...incoming.map(({ name }) => name), ...removed];
    const moves = leaving
      .filter((name) => fs.lstatSync(place(name), { throwIfNoEntry: false }))
      .map((name): [string, string] => [place(name), path.join(this.scratch, `old-${name}`)]);
    for (const { pin, folder } of arrivals) {
      if (pin.source !== 'local' || !moves.some(([old]) => contains(old, folder))) continue;
      const message = `${pin.label} lies where packages are installed, and would be deleted.`;
      throw pin.fields.error(message, `Move it out of ${installPathOf(this.outline.root)}.`);
    }
    for (const { name, pin, folder } of incoming) {
      const draft = pin.source === 'local' ? path.join(this.scratch, `new-${name}`) : folder;
      if (pin.source === 'local') linkOrCopy(folder, draft, this.directory, this.skipped);
      moves.push([draft, place(name)]);
    }

    const before = [...this.recorded()];
    const staying = before.filter(([name]) => !leaving.includes(name));
    const done: [string, string][] = [];
    // If the process is killed halfway, the record must not vouch for what was being moved.
    this.record(staying);
    try {
      for (const move of moves) {
        fs.renameSync(...move);
        done.push(move);
      }
    } catch (error) {
      for (const [from, to] of done.reverse()) fs.renameSync(to, from);
      this.record(before);
      throw error;
    }
    // A local package that already lies in its place is the user's only copy, and is never recorded as removable.
    this.record([...staying, ...incoming.map(({ name, pin }) => [name, this.digestOf(pin)] as const)]);
  }

  private holds(name: string): boolean {
    return holdsProject(path.join(this.directory, name));
  }

  private digestOf(pin: Requirement): string {
    const fields = ['name', 'version', 'provider', 'revision', 'subdirectory'].map((name) => textField(pin, name));
    const address = this.outline.mask(pin.address);
    return createHash('sha256')
      .update(JSON.stringify([pin.source, address, ...fields]))
      .digest('hex');
  }

  private record(entries: readonly (readonly [string, unknown])[]): void {
    replaceFile(path.join(this.directory, RECORD), JSON.stringify(Object.fromEntries(entries), null, 2));
  }
}
