import path from 'node:path';
import { Fn, type LocalExecProvisioner } from 'cdktf';
import type { Construct } from 'constructs';
import { sha256 } from '../transforms/graph/records/checksums.js';
import { dbtVariable } from '../transforms/project/settings/options.js';
import { textForApply } from './setting-text.js';
import { relativePath } from './relative-path.js';
import { PACKAGE_ROOT, pathFromStack } from './stack-paths.js';
import { mapFragments, terraformText } from './terraform-text.js';
import type { TransformsProps } from './transforms-props.js';

const LAUNCH = 'TERRACE_LAUNCH';
/** Terraform composes the accents in every string, which would name another folder. Such texts travel as escaped JSON. */
const LAUNCHER = [
  `const { cwd, args, environment } = JSON.parse(process.env.${LAUNCH})`,
  'process.chdir(cwd)',
  'Object.assign(process.env, environment)',
  'process.argv.splice(1, 0, ...args)',
  'require(path.resolve(args[0]))',
].join('; ');

/** How Terraform starts `terrace apply`. A saved plan holds `plannedFiles`, by which the runner knows other files. */
export function runnerProvisioner(
  construct: Construct,
  props: TransformsProps,
  plannedFiles: string,
): LocalExecProvisioner {
  const { projectDir, target, vars = {}, connection, environment = {} } = props;
  const profilesDir = profilesDirOf(props);
  const runner = path.join(PACKAGE_ROOT, 'dist/cli/main.js');
  const cwd = pathFromStack(construct, projectDir);
  const args = [
    relativePath(projectDir, runner),
    'apply',
    ...(target === undefined ? [] : [`--target=${target}`]),
    ...(profilesDir === undefined ? [] : [`--profiles-dir=${relativePath(projectDir, profilesDir)}`]),
    `--planned-files=${plannedFiles}`,
  ];
  const isNormal = [cwd, ...args, ...Object.values(environment)].every((text) => text === text.normalize());
  return {
    type: 'local-exec',
    workingDir: isNormal ? terraformText(cwd) : '.',
    // With Node as the interpreter no shell is involved, and Terraform passes `command` as the last argument.
    interpreter: ['node', ...(isNormal ? args : ['-e', LAUNCHER, '--'])].map(terraformText),
    command: '--project-dir=.',
    environment: {
      ...Object.fromEntries(
        Object.entries({ ...environment, ...consentOf(props) }).map(([name, value]) => [name, terraformText(value)]),
      ),
      TERRACE_VARS: textForApply('vars', vars),
      TERRACE_CONNECTION: connection ? textForApply('connection', connection) : '',
      ...(!isNormal && { [LAUNCH]: textForApply('environment', { cwd, args, environment }) }),
    },
  };
}

/** In the environment, so that with `runOnlyOnChange` a new consent starts a run. */
export function consentOf({ allowBreaking = [], allowDataLoss = [] }: TransformsProps): Record<string, string> {
  const lists = Object.entries({ TERRACE_ALLOW_BREAKING: allowBreaking, TERRACE_ALLOW_DATA_LOSS: allowDataLoss });
  return Object.fromEntries(
    lists.filter(([, names]) => names.length > 0).map(([variable, names]) => [variable, names.join(' ')]),
  );
}

/** The runner starts in the project's folder, from which a relative DBT_PROFILES_DIR would lead elsewhere. */
export function profilesDirOf({ profilesDir }: TransformsProps): string | undefined {
  const inherited = dbtVariable(process.env, 'PROFILES_DIR');
  const folder = profilesDir ?? (inherited === undefined || path.isAbsolute(inherited) ? undefined : inherited);
  return folder === undefined ? undefined : path.resolve(folder);
}

/** Changes with anything that the stack hands to the runner. The state keeps the digest, and not the values. */
export function digestOf({ environment = {} }: LocalExecProvisioner): string {
  const tokens: string[] = [];
  const settings = Object.entries(environment).filter(([name]) => name !== LAUNCH);
  const shapes = settings.map(([name, value]) => [
    name,
    mapFragments(value, String, (token) => `\0${tokens.push(token)}`),
  ]);
  const known = sha256(JSON.stringify(shapes));
  return Fn.sha256(Fn.jsonencode([known, ...tokens]));
}
