import { TerraceError } from '../diagnostics/error.js';
import { sha256 } from '../graph/records/checksums.js';
import { templateExtensions, type ProjectFile } from '../project/files/package-files.js';
import { digestOf } from '../project/files/text-file.js';
import { functionPaths } from '../project/parse/properties.js';
import type { Project } from '../project/project.js';
import { LOCK_FILE } from '../project/settings/package-list.js';
import type { Package } from '../project/settings/package.js';

/** profiles.yml and .env are left out: they belong to a machine, and may hold secrets. */
const SETTINGS = ['dbt_project', 'vars', 'selectors', 'packages', 'dependencies'] as const;

/** Changes with any file that the project or its packages are read from. It holds no path of this machine. */
export function filesDigest({ root, packages }: Project): string {
  const digests = packages.map((owner) => {
    const { name, files } = owner;
    const settings = [...SETTINGS.map((file) => files.readSettings(file)), files.read(LOCK_FILE)].map(
      (file) => file?.text ?? '',
    );
    const sources = sourceFiles(owner, root).map(({ packagePath, absolutePath, shownPath }) => {
      return [packagePath, digestOf(absolutePath, shownPath)];
    });
    return [name, settings, sources];
  });
  return sha256(JSON.stringify(digests));
}

function sourceFiles(owner: Package, root: Package): ProjectFile[] {
  const { files, paths } = owner;
  const templates = ['.sql', '.md'].flatMap((extension) => templateExtensions(extension, root.settings));
  const folders = [...Object.values(paths).flat(), ...functionPaths(owner)];
  const written = files.find(folders, ...templates, '.yml', '.yaml', '.py');
  const tables = files.find([...paths.seed, ...paths.test.map((folder) => `${folder}/fixtures`)], '.csv');
  // A project that looks for docs or models in its own folder finds these too.
  const made = [
    root.settings.get('target-path').text() ?? 'target',
    'profiles.yml',
    'profiles.yaml',
    'cdktf.out',
    'node_modules',
  ];
  return [...written, ...tables].filter(({ packagePath }) => !made.includes(packagePath.split('/')[0] ?? ''));
}

export function requireSameFiles(project: Project, digest: string): void {
  if (filesDigest(project) === digest) return;
  throw new TerraceError(
    'usage',
    `The files of ${project.root.name} have changed since this plan was made, so it was not applied.`,
    {
      remedy: 'Synthesize and plan again, or check out the commit that was planned.',
    },
  );
}
