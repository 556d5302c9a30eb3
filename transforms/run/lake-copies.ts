import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { messageOf, TerraceError } from '../diagnostics/error.js';
import { sha256 } from '../graph/records/checksums.js';
import type { FileSurvey } from '../plan/lake/file-survey.js';
import type { LakeSource } from '../plan/lake/lake-survey.js';
import { stampOf } from '../plan/lake/listing.js';

const digest = (...parts: readonly unknown[]): string => sha256(JSON.stringify(parts)).slice(0, 24);

/**
 * Clean copies of one source's odd files. Each is named for what it was made from, so a new one never takes the place of
 * one that the published view still reads.
 */
export class LakeCopies {
  private readonly folder: string;

  /** `fallback` holds them for a database that ends with the run. */
  constructor(
    private readonly source: LakeSource,
    fallback: string,
  ) {
    this.folder = path.join(source.lake.store ?? fallback, digest(source.node.relation));
  }

  /** The path from which the warehouse is to read a file's rows. */
  async pathOf({ path: original, rewrite, oddities }: FileSurvey, terms: string): Promise<string> {
    if (!rewrite) return original;
    const partitions = path
      .dirname(original)
      .split(path.sep)
      .filter((name) => name.includes('='));
    // The name tells whose rows an error is about, and its ending keeps it from matching a source's location.
    const name = `${path.basename(original).slice(-60)}.copy.gz`;
    const copy = path.join(this.folder, digest(stampOf(original), terms, oddities), ...partitions, name);
    if (existsSync(copy)) return copy;
    const partial = path.join(path.dirname(copy), randomUUID());
    try {
      await mkdir(path.dirname(copy), { recursive: true });
      await pipeline(rewrite(), createGzip({ level: 1 }), createWriteStream(partial));
      await rename(partial, copy);
      return copy;
    } catch (error) {
      await rm(partial, { force: true }).catch(() => undefined);
      if (error instanceof TerraceError) throw error;
      throw new TerraceError('project', `Cannot write a clean copy of ${original}: ${messageOf(error)}`, {
        remedy: `Check that you may write to ${this.folder}, and that the disk has room.`,
      });
    }
  }

  /** Removes those that are neither `wanted` nor read by a view. */
  async prune(wanted: readonly string[]): Promise<void> {
    const { lake, session } = this.source;
    if (!existsSync(this.folder)) return;
    const uses = [...wanted, ...(await lake.viewsWith(session, path.basename(this.folder)))].join('\n');
    for (const name of await readdir(this.folder))
      if (!uses.includes(name))
        await rm(path.join(this.folder, name), { recursive: true, force: true }).catch(() => undefined);
  }
}
