import type { SourceText } from '../../diagnostics/location.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { withoutCredentials } from '../../diagnostics/url-credentials.js';
import { repr } from '../../jinja/index.js';
import type { PackageFiles } from '../files/package-files.js';
import { YamlNode } from '../files/yaml-node.js';

export const LOCK_FILE = 'package-lock.yml';
export const SOURCE_KEYS = ['package', 'git', 'private', 'tarball', 'local'] as const;

/** A URL in such a file may hold a token, and then messages do not quote its lines. */
export function parsePackageFile(source: SourceText): YamlNode {
  return YamlNode.parse({ ...source, confidential: withoutCredentials(source.text) !== source.text });
}

export function readPackageFile(
  files: PackageFiles,
  name: 'packages' | 'dependencies' | typeof LOCK_FILE,
): YamlNode | undefined {
  const source = name === LOCK_FILE ? files.read(name) : files.readSettings(name);
  return source && parsePackageFile(source);
}

/** The `packages` of packages.yml or dependencies.yml, not yet rendered. */
export function readPackageList(files: PackageFiles): YamlNode | undefined {
  const [first, second] = (['packages', 'dependencies'] as const)
    .map((name) => packagesIn(readPackageFile(files, name)))
    .filter((list) => list?.present);
  if (first && second)
    throw second.error(`Packages are listed both here and in ${first.source.path}.`, 'Keep them in one file.');
  return first;
}

function packagesIn(file: YamlNode | undefined): YamlNode | undefined {
  const slip = file?.has('packages') === false && file.fields().find(({ name }) => didYouMean(name, ['packages']));
  if (slip) throw slip.error(`'${slip.name}' means nothing here.`, "Did you mean 'packages'?");
  return file?.get('packages');
}

/** As in dbt, only the count is checked, so a package that was put there by hand may have any folder name. */
export function requireInstalled(files: PackageFiles, folder: string, installed: readonly string[]): void {
  const list = readPackageList(files);
  if (!list?.items().length) return;
  const identity = (item: YamlNode): string => repr([...SOURCE_KEYS, 'subdirectory'].map((key) => item.get(key).value));
  const locked = readPackageFile(files, LOCK_FILE)?.get('packages').items() ?? [];
  const expected = Math.max(new Set(list.items().map(identity)).size, locked.length);
  if (installed.length >= expected) return;
  const missing = locked.flatMap((item) => item.get('name').text() ?? []).filter((name) => !installed.includes(name));
  throw list.error(
    `The project needs ${expected} package(s), and ${installed.length} are installed in ${folder}.` +
      (missing.length > 0 ? ` Missing: ${missing.join(', ')}.` : ''),
    "Run 'terrace deps'.",
  );
}
