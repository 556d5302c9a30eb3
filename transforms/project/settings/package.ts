import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import type { Globals } from '../../jinja/index.js';
import { PackageFiles } from '../files/package-files.js';
import { holdsProject } from '../files/settings-file.js';
import { YamlNode } from '../files/yaml-node.js';
import { renderYaml } from '../templates/yaml-templates.js';
import { isHookKey } from './config.js';
import { requireDbtVersion } from './dbt-version.js';
import { requireInstalled } from './package-list.js';

/** A folder with a dbt_project.yml: the root project, or one installed in it. */
export interface Package {
  readonly name: string;
  readonly files: PackageFiles;
  /** dbt_project.yml, rendered. */
  readonly settings: YamlNode;
  readonly paths: Readonly<Record<'model' | 'seed' | 'test' | 'macro' | 'snapshot' | 'analysis' | 'docs', string[]>>;
}

export function readProjectSettings(files: PackageFiles): YamlNode {
  const source = files.readSettings('dbt_project');
  if (source) return YamlNode.parse(source);
  throw new TerraceError('project', `There is no dbt_project.yml in ${files.directory}.`, {
    remedy: "Name the folder that holds the dbt project: 'projectDir' in a stack, --project-dir on the command line.",
  });
}

/** These hold templates that are rendered later, for one node at a time. */
const isDeferred = (key: string): boolean =>
  isHookKey(key) || ['vars', 'on-run-start', 'on-run-end', 'query-comment'].includes(key);

export function loadPackage(files: PackageFiles, written: YamlNode, globals: Globals): Package {
  const settings = renderYaml(written, globals, isDeferred);
  const name = settings.required('name');
  if (!/^[^\d\W]\w*$/.test(name)) {
    throw settings.get('name').error(`'${name}' cannot name a project.`, 'Use letters, digits and underscores only.');
  }
  const folders = (fallback: string[], ...keys: string[]): string[] =>
    keys
      .map((key) => settings.get(key))
      .find((node) => node.present)
      ?.texts() ?? fallback;
  const paths = {
    model: folders(['models'], 'model-paths', 'source-paths'),
    seed: folders(['seeds'], 'seed-paths', 'data-paths'),
    test: folders(['tests'], 'test-paths'),
    macro: folders(['macros'], 'macro-paths'),
    snapshot: folders(['snapshots'], 'snapshot-paths'),
    analysis: folders(['analyses'], 'analysis-paths'),
  };
  return { name, files, settings, paths: { ...paths, docs: folders(Object.values(paths).flat(), 'docs-paths') } };
}

export function installPathOf({ settings }: Package): string {
  return settings.get('packages-install-path').text() ?? 'dbt_packages';
}

export function loadInstalledPackages(root: Package, globals: Globals, versionCheck: boolean): Package[] {
  const folder = installPathOf(root);
  const directory = path.resolve(root.files.directory, folder);
  const present = (existsSync(directory) ? readdirSync(directory).sort() : []).filter((name) =>
    holdsProject(path.join(directory, name)),
  );
  requireInstalled(root.files, folder, present);
  const installed = present.map((name) => {
    const files = new PackageFiles(path.join(directory, name), path.posix.join(folder, name));
    return loadPackage(files, readProjectSettings(files), globals);
  });

  if (versionCheck) for (const { settings } of [root, ...installed]) requireDbtVersion(settings);
  const names = new Set([root.name]);
  for (const { name, settings } of installed) {
    if (names.has(name)) throw settings.get('name').error(`Two projects are named '${name}'.`, 'Remove or rename one.');
    names.add(name);
  }
  return installed;
}
