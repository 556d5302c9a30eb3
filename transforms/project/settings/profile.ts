import { homedir } from 'node:os';
import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import type { Env, Secrets } from '../../diagnostics/secrets.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str, type Dict, type Globals } from '../../jinja/index.js';
import { configureWarehouse } from '../../warehouses/registry.js';
import type { TargetFields, Warehouse } from '../../warehouses/warehouse.js';
import { findSettingsFile, shadowedSettings } from '../files/settings-file.js';
import { readSourceText } from '../files/text-file.js';
import type { YamlNode } from '../files/yaml-node.js';
import { renderYaml } from '../templates/yaml-templates.js';
import { dictOf, toJson } from '../values/conversion.js';
import { dbtVariable, type ProjectOptions } from './options.js';
import { standInFields, type StandIn } from './stand-in-target.js';
import { learnSecrets, parseConfidential, renderTarget } from './target-secrets.js';

export interface Target {
  readonly name: string;
  readonly threads: number;
  readonly warehouse: Warehouse;
  /** What templates see as `target`. */
  readonly context: Dict;
}

/** Where a target is looked for, and what its templates see. */
export interface TargetSetting {
  readonly projectDir: string;
  /** dbt_project.yml, not yet rendered. */
  readonly settings: YamlNode;
  readonly env: Env;
  /** For the project's `profile:`. */
  readonly plainGlobals: Globals;
  /** For profiles.yml, which may read secrets. */
  readonly globals: Globals;
  readonly log: (level: 'warn', message: string) => void;
  /** It is told of the target's credentials. */
  readonly secrets: Secrets;
  readonly standIn?: StandIn | undefined;
}

interface TargetRequest
  extends TargetSetting, Pick<ProjectOptions, 'profilesDir' | 'target' | 'connection' | 'threads'> {
  readonly cwd: string;
  /** The project's `profile:`, with the value that was asked for in its place, if any. */
  readonly profile: YamlNode;
  /** Whether the user named the profile or its folder, so that nothing may stand in for it. */
  readonly isAskedFor: boolean;
}

function requestFor(given: ProjectOptions, setting: TargetSetting): TargetRequest {
  const { env, settings, plainGlobals } = setting;
  const cwd = path.resolve(given.cwd ?? '.');
  const profilesDir = given.profilesDir ?? dbtVariable(env, 'PROFILES_DIR');
  const profile = given.profile ?? dbtVariable(env, 'PROFILE');
  const named = settings.get('profile');
  return {
    ...setting,
    cwd,
    profilesDir: profilesDir === undefined ? undefined : path.resolve(cwd, profilesDir),
    profile: profile === undefined ? renderYaml(named, plainGlobals) : named.withValue(profile),
    isAskedFor: profilesDir !== undefined || profile !== undefined,
    target: given.target ?? dbtVariable(env, 'TARGET'),
    connection: given.connection,
    threads: given.threads,
  };
}

export function loadTarget(given: ProjectOptions, setting: TargetSetting): Target {
  const request = requestFor(given, setting);
  const { name, output } =
    request.connection === undefined
      ? fromProfiles(request)
      : {
          name: request.target ?? 'default',
          output: parseConfidential({ path: 'connection', text: request.connection }),
        };
  request.secrets.spare([name, str(request.profile.value)]);
  learnSecrets(output, request.globals, request.secrets);
  try {
    // Only the chosen target is rendered: the others may need variables that are not set here.
    return targetOf(name, renderTarget(output, request.globals), given, request);
  } catch (error) {
    if (!request.standIn || !(error instanceof TerraceError)) throw error;
    const fields = standInFields(output, request.globals, request.standIn);
    return targetOf(name, fields, given, { ...request, log: () => undefined });
  }
}

function targetOf(name: string, rendered: YamlNode, given: ProjectOptions, request: TargetRequest): Target {
  const fields = given.onlySchema === undefined ? rendered : withSchema(rendered, given.onlySchema);
  const warehouse = configureWarehouse(targetFields(fields, request));
  const threads = request.threads ?? readThreads(fields.get('threads'));
  const { type, database, schema, publicFields } = warehouse;
  const names = { name, target_name: name, profile_name: request.profile.value };
  return { name, threads, warehouse, context: dictOf({ database, schema, ...publicFields, type, threads, ...names }) };
}

function withSchema(target: YamlNode, schema: string): YamlNode {
  const fields = Object.fromEntries(target.fields().map(({ name, value }) => [name, value]));
  return target.withValue(dictOf({ ...fields, [target.has('dataset') ? 'dataset' : 'schema']: schema }));
}

function fromProfiles(request: TargetRequest): { name: string; output: YamlNode } {
  const profileName = request.profile.text();
  if (request.standIn && !request.isAskedFor && !hasProfile(request, profileName))
    return { name: request.target ?? 'default', output: request.profile.withValue(null) };
  if (!profileName)
    throw request.profile.error('The project names no profile.', "Add 'profile: <name>', or pass --profile.");
  const profile = pick(readProfiles(request), profileName, 'profile');
  // The project's own folder has been looked at already.
  const folder = path.dirname(profilesFile(request) ?? '');
  if (folder !== request.projectDir)
    for (const text of shadowedSettings(folder, ['profiles'])) request.log('warn', text);
  const name = request.target ?? renderYaml(profile.get('target'), request.globals).text() ?? 'default';
  return { name, output: pick(profile.get('outputs'), name, 'target') };
}

function hasProfile(request: TargetRequest, name: string | undefined): boolean {
  return name !== undefined && profilesFile(request) !== undefined && readProfiles(request).has(name);
}

function pick(holder: YamlNode, name: string, what: string): YamlNode {
  if (holder.has(name)) return holder.get(name);
  const names = holder.fields().map((field) => field.name);
  const remedy = names.length > 0 ? `Add it, or choose one of ${names.join(', ')}.` : 'Add it.';
  throw holder.error(`There is no ${what} named '${name}'.`, didYouMean(name, names) ?? remedy);
}

function profileFolders({ profilesDir, projectDir, cwd }: TargetRequest): string[] {
  return [...new Set(profilesDir ? [profilesDir] : [projectDir, cwd, path.join(homedir(), '.dbt')])];
}

function profilesFile(request: TargetRequest): string | undefined {
  return profileFolders(request).flatMap((folder) => {
    const name = findSettingsFile(folder, 'profiles');
    return name === undefined ? [] : [path.join(folder, name)];
  })[0];
}

function readProfiles(request: TargetRequest): YamlNode {
  const file = profilesFile(request);
  if (!file) {
    throw new TerraceError('project', `There is no profiles.yml in ${profileFolders(request).join(' or ')}.`, {
      remedy: "Add one, or name its folder: 'profilesDir' in a stack, --profiles-dir on the command line.",
    });
  }
  return parseConfidential(
    readSourceText(file, path.dirname(file) === request.projectDir ? path.basename(file) : file),
  );
}

function readThreads(node: YamlNode): number {
  const threads = Number(node.present ? str(node.value) : 1);
  if (Number.isInteger(threads) && threads > 0) return threads;
  throw node.error("'threads' must be a whole number above 0.", "Write, for example, 'threads: 4'.");
}

function targetFields(node: YamlNode, request: TargetRequest): TargetFields {
  return {
    projectDir: request.projectDir,
    env: request.env,
    value: (name) => toJson(node.get(name).value),
    warn: (fault) => {
      request.log('warn', formatDiagnostic(fault));
    },
    names: () => node.fields().map((field) => field.name),
    text: (name) => node.get(name).text(),
    required: (name) => node.required(name),
    texts: (name) => node.get(name).texts(),
    textMap: (name) =>
      Object.fromEntries(
        (name === undefined ? node : node.get(name)).fields().map((field) => [field.name, str(field.value)]),
      ),
    items: (name) =>
      node
        .get(name)
        .items()
        .map((item) =>
          targetFields(typeof item.value === 'string' ? item.withValue(dictOf({ name: item.value })) : item, request),
        ),
    error: (name, message, remedy) => node.get(name).error(message, remedy),
  };
}
