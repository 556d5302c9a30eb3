import path from 'node:path';
import { Secrets } from '../diagnostics/secrets.js';
import type { Quoting } from '../warehouses/warehouse.js';
import { withDotEnv } from './files/dot-env.js';
import { PackageFiles } from './files/package-files.js';
import { SETTINGS_FILES, shadowedSettings } from './files/settings-file.js';
import type { YamlNode } from './files/yaml-node.js';
import { loadMacros, type Macros } from './macros.js';
import { checksVersions } from './settings/dbt-version.js';
import { startInvocation, type Command } from './settings/invocation.js';
import * as options from './settings/options.js';
import { loadInstalledPackages, loadPackage, readProjectSettings, type Package } from './settings/package.js';
import { loadTarget, type Target } from './settings/profile.js';
import { parseVars, varsForPackage } from './settings/project-vars.js';
import { readQuoting } from './settings/quoting.js';
import { baseContext, envVar, globalsOf, type Invocation, type Members } from './templates/base-context.js';
import { VarFunction, type Vars } from './templates/vars.js';

/** A dbt project's settings, packages and macros for one command and one target. */
export interface Project {
  readonly directory: string;
  readonly targetDirectory: string;
  readonly invocation: Invocation;
  readonly target: Target;
  /** All that is printed or written goes through these. `invocation.mask` knows fewer, and is what fingerprints use. */
  readonly secrets: Secrets;
  /** Whether all that is built goes in the target's schema. */
  readonly isConfined: boolean;
  readonly quoting: Quoting;
  readonly root: Package;
  /** The root project first. */
  readonly packages: readonly Package[];
  readonly macros: Macros;
  /** The names that every template of this project sees. */
  readonly context: Members;
  /** By package. */
  readonly vars: ReadonlyMap<string, Vars>;
  /** One of the root project's `flags`. */
  flag(name: string): boolean | undefined;
}

export type { Command };

export function loadProject(given: options.ProjectOptions, command: Command): Project {
  const cwd = path.resolve(given.cwd ?? '.');
  const shell = given.env ?? process.env;
  const files = new PackageFiles(
    options.findProjectDir(given.projectDir ?? options.dbtVariable(shell, 'PROJECT_DIR'), cwd),
    '',
  );
  const written = readProjectSettings(files);
  const warn = (message: string): void => {
    command.log('warn', message);
  };
  const env = withDotEnv(shell, files.read('.env'), warn);
  shadowedSettings(files.directory, SETTINGS_FILES).forEach(warn);
  const secrets = new Secrets(env);
  try {
    const invocation = startInvocation(given, command, env, written.get('flags'), secrets);
    return assemble(given, files, written, { invocation, secrets }, command);
  } catch (error) {
    throw secrets.conceal(error);
  }
}

function assemble(
  given: options.ProjectOptions,
  files: PackageFiles,
  written: YamlNode,
  { invocation, secrets }: Pick<Project, 'invocation' | 'secrets'>,
  { standIn }: Command,
): Project {
  const { env } = invocation;
  const { directory } = files;
  const overrides = parseVars(given.vars);
  const base = { ...baseContext(invocation), var: new VarFunction(overrides) };

  const target = loadTarget(given, {
    projectDir: directory,
    settings: written,
    env,
    plainGlobals: globalsOf(base),
    globals: globalsOf(base, { env_var: envVar(env, { secrets: true }) }),
    log: invocation.log,
    secrets,
    standIn,
  });

  const globals = globalsOf(base, { target: target.context });
  const root = loadPackage(files, written, globals);
  const packages = [
    root,
    ...loadInstalledPackages(root, globals, checksVersions(root.settings, given.versionCheck, env)),
  ];
  const targetPath = given.targetPath ?? options.dbtVariable(env, 'TARGET_PATH');
  const { dialect } = target.warehouse;
  return {
    directory,
    targetDirectory: path.resolve(directory, targetPath ?? root.settings.get('target-path').text() ?? 'target'),
    invocation,
    target,
    secrets,
    isConfined: given.onlySchema !== undefined,
    quoting: readQuoting(root.settings.get('quoting'), dialect.quoting),
    root,
    packages,
    macros: loadMacros(root, packages, dialect.macroPrefixes),
    context: { ...base, target: target.context, project_name: root.name },
    vars: new Map(packages.map((own) => [own.name, varsForPackage(own, root, overrides)])),
    flag: (name) => root.settings.get('flags').get(name).flag(),
  };
}
