import { statSync } from 'node:fs';
import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import type { ExternalTable } from '../../warehouses/external-table.js';
import type { LocalLake } from '../../warehouses/local-lake.js';
import type { Session } from '../../warehouses/warehouse.js';

export interface LakeListing {
  readonly files: readonly string[];
  /** Whether the declared query reads just these, each once. */
  readonly isAsDeclared: boolean;
}

/** What macOS and office programs leave beside a file. */
const LITTER = /^(\._|~\$|\.~lock\.|\.DS_Store$)/;

export async function listFiles(lake: LocalLake, session: Session, table: ExternalTable): Promise<LakeListing> {
  const listings = await lake.list(session, table);
  const files = new Set<string>();
  for (const { location, files: matched } of listings) {
    const own = matched.filter(
      (file) => !LITTER.test(path.basename(file)) && !(lake.store && file.startsWith(lake.store + path.sep)),
    );
    if (own.length === 0) {
      const remedy = `Check the source's '${listings.length > 1 ? 'uris' : 'location'}', and that its files are there. A relative path starts at the project's folder.`;
      throw new TerraceError('project', `No file matches ${location}.`, { remedy });
    }
    for (const file of own) files.add(file);
  }
  const declared = listings.flatMap((listing) => listing.declared);
  const isAsDeclared =
    listings.every((listing) => listing.declared.length > 0) &&
    declared.length === files.size &&
    new Set(declared).size === files.size &&
    declared.every((file) => files.has(file));
  return { files: [...files], isAsDeclared };
}

/** A text that differs whenever the file does. */
export function stampOf(file: string): string {
  const found = statSync(file, { bigint: true, throwIfNoEntry: false });
  return [file, found?.size, found?.mtimeNs, found?.ctimeNs].join(' ');
}
