import path from 'node:path';
import { secretMask, type Env } from '../diagnostics/secrets.js';
import { withoutCredentials } from '../diagnostics/url-credentials.js';
import { Dict, type Globals } from '../jinja/index.js';
import { withDotEnv } from '../project/files/dot-env.js';
import { PackageFiles } from '../project/files/package-files.js';
import { SETTINGS_FILES, shadowedSettings } from '../project/files/settings-file.js';
import { YamlNode } from '../project/files/yaml-node.js';
import { checksVersions } from '../project/settings/dbt-version.js';
import { startInvocation } from '../project/settings/invocation.js';
import { dbtVariable, findProjectDir, type ProjectOptions } from '../project/settings/options.js';
import { loadPackage, readProjectSettings, type Package } from '../project/settings/package.js';
import { parseVars } from '../project/settings/project-vars.js';
import { baseContext, envVar, globalsOf, type LogLevel } from '../project/templates/base-context.js';
import { VarFunction } from '../project/templates/vars.js';

export interface PackageOptions extends ProjectOptions {
  /** @default - nothing is reported */
  readonly onEvent?: ((event: { type: 'log'; level: LogLevel; message: string }) => void) | undefined;
}

/** What can be known of a project with no profile and no packages. */
export interface Outline {
  readonly root: Package;
  readonly directory: string;
  readonly env: Env;
  readonly versionCheck: boolean;
  /** For dbt_project.yml. */
  readonly globals: Globals;
  /** For packages.yml, the lock and profiles.yml, which may read secrets. */
  readonly secretGlobals: Globals;
  readonly log: (level: LogLevel, message: string) => void;
  readonly mask: (text: string) => string;
}

/** The other keys may need a target, or variables that only a build has. */
const FOR_PACKAGES = /^(name|require-dbt-version|packages-install-path)$/;
const FOR_PATHS = /^(name|clean-targets|target-path|.*-paths)$/;

export function outlinePackage(files: PackageFiles, globals: Globals, keys = FOR_PACKAGES): Package {
  const written = readProjectSettings(files);
  const kept = written.mapFields(({ name, value }) => (keys.test(name) ? value : null));
  return loadPackage(files, kept, globals);
}

export function loadOutline(options: PackageOptions, command: string): Outline {
  const shell = options.env ?? process.env;
  const given = options.projectDir ?? dbtVariable(shell, 'PROJECT_DIR');
  const files = new PackageFiles(findProjectDir(given, path.resolve(options.cwd ?? '.')), '');
  const written = readProjectSettings(files);
  const warn = (message: string): void => options.onEvent?.({ type: 'log', level: 'warn', message });
  const env = withDotEnv(shell, files.read('.env'), warn);
  shadowedSettings(files.directory, SETTINGS_FILES).forEach(warn);
  const hideSecrets = secretMask(env);
  const mask = (text: string): string => withoutCredentials(hideSecrets(text));
  const invocation = startInvocation(
    options,
    { name: command, log: (level, message) => options.onEvent?.({ type: 'log', level, message }) },
    env,
    written.get('flags'),
  );
  const log: Outline['log'] = (level, message) => {
    invocation.log(level, mask(message));
  };

  const fromFile = files.readSettings('vars');
  const declared = fromFile ? YamlNode.parse(fromFile).get('vars').fields() : [];
  const vars = new Map([...declared.map(({ name, value }) => [name, value] as const), ...parseVars(options.vars)]);
  const base = { ...baseContext(invocation), var: new VarFunction(vars) };
  const globals = globalsOf(base, { target: new Dict() });
  return {
    root: outlinePackage(files, globals, ['clean', 'serve'].includes(command) ? FOR_PATHS : FOR_PACKAGES),
    directory: files.directory,
    env,
    versionCheck: checksVersions(written, options.versionCheck, env),
    globals,
    secretGlobals: globalsOf(base, { env_var: envVar(env, { secrets: true }) }),
    log,
    mask,
  };
}

/** A failure may repeat a URL, and the URL a secret. */
export function masked(error: unknown, { mask }: Outline): unknown {
  if (error instanceof Error) error.message = mask(error.message);
  return error;
}

/** As it is written, which may be from the project's folder. */
export function targetPathOf({ root, env }: Outline, options: PackageOptions): string {
  return options.targetPath ?? dbtVariable(env, 'TARGET_PATH') ?? root.settings.get('target-path').text() ?? 'target';
}
