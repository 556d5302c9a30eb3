import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { TerraceError } from '../../transforms/diagnostics/error.js';
import type { Env } from '../../transforms/diagnostics/secrets.js';
import { differsFromLock } from '../../transforms/packages/deploy.js';
import { PackageFiles } from '../../transforms/project/files/package-files.js';
import { findSettingsFile, holdsProject } from '../../transforms/project/files/settings-file.js';
import { readSourceText } from '../../transforms/project/files/text-file.js';
import type { YamlNode } from '../../transforms/project/files/yaml-node.js';
import { LOCK_FILE, readPackageList } from '../../transforms/project/settings/package-list.js';
import { readProjectSettings } from '../../transforms/project/settings/package.js';
import { parseConfidential } from '../../transforms/project/settings/target-secrets.js';
import type { Workplace } from '../app.js';
import { runProgram } from '../programs.js';
import { WAREHOUSES, type Choices, type WarehouseType } from './choices.js';

export interface FoundProject {
  readonly folder: string;
  readonly name: string | undefined;
  /** The kind that its profile has for production, or else by default. */
  readonly warehouse: string | undefined;
  /** A DuckDB target in a profiles.yml of the project's own. */
  readonly localTarget: string | undefined;
  readonly needsLock: boolean;
}

const DEEPEST = 3;

function projectsUnder(cwd: string, folder: string, depth: number): string[] {
  if (holdsProject(path.join(cwd, folder))) return [folder];
  const inside = depth > 0 ? readdirSync(path.join(cwd, folder), { withFileTypes: true }) : [];
  const names = inside.flatMap((entry) =>
    entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name) ? [entry.name] : [],
  );
  return names.sort().flatMap((name) => projectsUnder(cwd, path.posix.join(folder, name), depth - 1));
}

/** In the folder that is given, or else in this one or below it. */
export function findProject({ cwd, env }: Workplace, given: string | undefined): FoundProject | undefined {
  if (given !== undefined && !holdsProject(path.resolve(cwd, given)))
    throw new TerraceError('usage', `There is no dbt_project.yml in ${given}.`, { remedy: 'Check --project-dir.' });
  const folders = given === undefined ? projectsUnder(cwd, '.', DEEPEST) : [given];
  if (folders.length > 1)
    throw new TerraceError('usage', `There are dbt projects in ${folders.join(' and ')}.`, {
      remedy: 'Choose one with --project-dir.',
    });
  const [folder] = folders;
  if (folder === undefined) return undefined;

  const directory = path.resolve(cwd, folder);
  const files = new PackageFiles(directory, '');
  const settings = readProjectSettings(files);
  const profile = settings.get('profile').text() ?? '';
  const own = targetsIn(directory, profile);
  const targets =
    own.length > 0 ? own : targetsIn(env.DBT_PROFILES_DIR ?? path.join(env.HOME ?? homedir(), '.dbt'), profile);
  const chosen = targets.find(({ name }) => name === 'prod' || name === 'production') ?? targets[0];
  return {
    folder: path.relative(cwd, directory).split(path.sep).join('/') || '.',
    name: settings.get('name').text(),
    warehouse: chosen?.get('dialect').text() ?? chosen?.get('type').text(),
    localTarget: own.find(isLocal)?.name,
    needsLock: (readPackageList(files)?.items().length ?? 0) > 0 && !hasCurrentLock(directory, env),
  };
}

function hasCurrentLock(projectDir: string, env: Env): boolean {
  try {
    differsFromLock({ projectDir, env });
    return existsSync(path.join(projectDir, LOCK_FILE));
  } catch (error) {
    if (error instanceof TerraceError) return false;
    throw error;
  }
}

/** The default one first. They are not rendered, as they may need variables that are not set. */
function targetsIn(folder: string, name: string): YamlNode[] {
  const found = findSettingsFile(folder, 'profiles');
  if (found === undefined) return [];
  const file = path.join(folder, found);
  const profile = parseConfidential(readSourceText(file, file)).get(name);
  const isDefault = (target: YamlNode): number => Number(target.name === profile.get('target').value);
  return profile
    .get('outputs')
    .fields()
    .sort((a, b) => isDefault(b) - isDefault(a));
}

function isLocal(target: YamlNode): boolean {
  const isProduction = /^prod/.test(target.name);
  return (
    target.get('type').value === 'duckdb' && !isProduction && !/^[a-z][a-z\d]+:/i.test(target.get('path').text() ?? '')
  );
}

export function warehouseOf(project: FoundProject | undefined): WarehouseType {
  const type = project?.warehouse ?? 'duckdb';
  const known = WAREHOUSES.find((each) => each === type);
  if (known) return known;
  throw new TerraceError('usage', `The project's profile is for '${type}', on which Terrace does not run.`, {
    remedy: `Choose one of ${WAREHOUSES.join(', ')} with --warehouse.`,
  });
}

export async function findRepository(place: Workplace): Promise<Choices['repository']> {
  const git = async (...args: string[]): Promise<string> => (await runProgram('git', args, place)).stdout.trim();
  const [, owner = 'replace-me', name = 'replace-me'] =
    /github\.com[:/]([\w-]+)\/([\w.-]+?)(?:\.git)?\/?$/.exec(await git('remote', 'get-url', 'origin')) ?? [];
  const remote = (await git('symbolic-ref', '--short', 'refs/remotes/origin/HEAD')).replace(/^origin\//, '');
  const usual = await git('branch', '--list', '--format=%(refname:short)', 'main', 'master');
  const branch = [remote, usual.split('\n')[0], await git('branch', '--show-current')].find(Boolean) ?? 'main';
  return { owner, name, branch };
}
