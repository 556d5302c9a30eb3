import path from 'node:path';
import { SECRET_PREFIX } from '../../diagnostics/secrets.js';
import { TerraceError } from '../../diagnostics/error.js';
import { withoutCredentials } from '../../diagnostics/url-credentials.js';
import { realPath } from '../folders.js';
import type { Outline } from '../outline.js';
import type { Requirement, Source } from '../requirement.js';
import { unpack } from './archive.js';
import { Git } from './git.js';
import { Http } from './http.js';
import { Hub } from './hub.js';
import { inspectFolder, once, type PackageSource, type Release } from './source.js';

export type Sources = Readonly<Record<Source, PackageSource>>;

/** Gives `work` a source of each kind. What they download goes under `scratch`. */
export async function withSources<T>(
  outline: Outline,
  scratch: string,
  work: (all: Sources) => Promise<T> | T,
): Promise<T> {
  const http = new Http(outline.env);
  let folders = 0;
  const newFolder = (): string => path.join(scratch, String(folders++));
  const download = async (url: string, label: string): Promise<string> => {
    const archive = await http.get(url, label);
    if (!archive)
      throw new TerraceError('project', `There is no archive for ${label}.`, { remedy: 'Check its address.' });
    const folder = newFolder();
    await unpack(archive, folder, label);
    return folder;
  };

  const tarball = unversioned(
    ({ address }) => withoutCredentials(address),
    async ({ address, label, fields }) => ({
      ...inspectFolder(await download(address, label), label, outline),
      name: fields.required('name'),
      pin: { tarball: label },
      description: label,
    }),
  );
  const folderOf = ({ address }: Requirement): string => realPath(path.resolve(outline.directory, address));
  const local = unversioned(folderOf, (requirement) => {
    const shown = requirement.label.includes(SECRET_PREFIX) ? requirement.label : requirement.address;
    return { ...inspectFolder(folderOf(requirement), shown, outline), pin: { local: shown }, description: shown };
  });
  const git = new Git(outline, newFolder);
  try {
    return await work({ package: new Hub(outline, http, download), git, private: git, tarball, local });
  } finally {
    await http.close();
  }
}

function unversioned(
  identify: PackageSource['identify'],
  open: (requirement: Requirement) => Promise<Release> | Release,
): PackageSource {
  const releases = once<Promise<Release>>();
  return { identify, choose: ([first]) => releases(identify(first), async () => open(first)) };
}
