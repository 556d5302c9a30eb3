import path from 'node:path';
import { Annotations, DataResource, Fn, Token, type ITerraformDependable, type LocalExecProvisioner } from 'cdktf';
import { Construct } from 'constructs';
import { parseProject } from '../transforms/compile/parse.js';
import { TerraceError } from '../transforms/diagnostics/error.js';
import { describeDefinitions, type Definitions } from '../transforms/plan/definitions.js';
import { makePlan } from '../transforms/plan/plan.js';
import { dbtVariable } from '../transforms/project/settings/options.js';
import { ConstructError } from './construct-error.js';
import { modelSummaries } from './model-summaries.js';
import { refuseSecrets } from './secret-guard.js';
import { STAND_IN, textForApply, textForSynth, type Settings } from './setting-text.js';
import { pathFromStack, relativePath } from './stack-paths.js';
import { mapFragments, terraformText } from './terraform-text.js';

export interface TransformsProps {
  /** The folder that holds dbt_project.yml. A relative path starts from the folder of cdktf.json. */
  readonly projectDir: string;
  /**
   * The name of the target in profiles.yml. With `connection`, it is only what templates see as `target.name`.
   * @default - the profile's own `target`
   */
  readonly target?: string;
  /**
   * The fields of a target, used instead of profiles.yml. They may come from other resources.
   * Name a secret with `"{{ env_var('DBT_ENV_SECRET_...') }}"`.
   * @default - the target comes from profiles.yml
   */
  readonly connection?: Settings;
  /**
   * The folder that holds profiles.yml.
   * @default - the project's folder, then ~/.dbt
   */
  readonly profilesDir?: string;
  /**
   * Vars that override the project's. They may come from other resources.
   * @default - no overrides
   */
  readonly vars?: Settings;
  /**
   * Variables for `env_var()`, beside those of the shell that runs cdktf. They must hold no secret.
   * @default - only the shell's
   */
  readonly environment?: Readonly<Record<string, string>>;
  /**
   * What must exist before the models are built. A resource whose attribute is in another prop need not be listed.
   * @default - nothing more
   */
  readonly dependsOn?: readonly ITerraformDependable[];
  /**
   * Run only when the project, its target or its vars have changed, so that an unchanged stack has an empty plan.
   * New data alone then starts no run.
   * @default false
   */
  readonly runOnlyOnChange?: boolean;
}

/** Builds and tests a dbt project in each apply. Another resource can depend on it, to come after the models. */
export class Transforms extends Construct implements ITerraformDependable {
  /** Holds a line for each model, so that a plan shows which were added, changed and removed. */
  readonly models: DataResource;
  /** Runs `terrace apply`. A failure leaves it tainted, so the next apply runs it again. */
  readonly run: DataResource;
  /** The type of each relation that is built, by `schema.name`. */
  readonly relations: Readonly<Record<string, string>>;

  constructor(scope: Construct, id: string, props: TransformsProps) {
    super(scope, id);
    const { nodes, fingerprint } = this.check(props);
    const built = nodes.filter(({ kind, materialized }) => ['model', 'seed'].includes(kind) && materialized !== 'ephemeral');
    this.relations = Object.fromEntries(built.map((node) => [`${node.schema}.${node.identifier}`, node.materialized]));

    const dependsOn = [...(props.dependsOn ?? [])];
    const summaries = [...modelSummaries(nodes)].map((pair) => pair.map(terraformText) as [string, string]);
    this.models = new DataResource(this, 'models', { dependsOn, triggersReplace: Object.fromEntries(summaries) });

    const provisioner = this.provisioner(props);
    this.run = new DataResource(this, 'run', {
      dependsOn: [this.models, ...dependsOn],
      provisioners: [provisioner],
      triggersReplace: props.runOnlyOnChange
        ? { definitions: fingerprint, settings: digestOf(provisioner.environment ?? {}) }
        : { planned_at: Fn.plantimestamp() },
    });
  }

  get fqn(): string {
    return this.run.fqn;
  }

  /** Reads the project as the apply will, so that a broken one stops the synth. */
  private check(props: TransformsProps): Definitions {
    try {
      const { target, vars = {}, connection, environment = {} } = props;
      requireKnownText(props);
      refuseSecrets(connection ?? {}, environment);
      const known = mapValues(environment, (value) => mapFragments(value, String, () => STAND_IN));
      const projectDir = path.resolve(props.projectDir);
      const parsed = parseProject(
        {
          projectDir,
          cwd: projectDir,
          profilesDir: profilesDirOf(props),
          target,
          vars: textForSynth('vars', vars),
          connection: connection && textForSynth('connection', connection),
          env: { ...process.env, ...known },
        },
        {
          name: 'build',
          repeatable: true,
          log: (level, message) => {
            if (level === 'warn') Annotations.of(this).addWarning(message);
          },
        },
      );
      makePlan(parsed, 'apply', {});
      return describeDefinitions(parsed);
    } catch (error) {
      throw error instanceof TerraceError ? new ConstructError(this, error) : error;
    }
  }

  private provisioner(props: TransformsProps): LocalExecProvisioner {
    const { projectDir, target, vars = {}, connection, environment = {} } = props;
    const profilesDir = profilesDirOf(props);
    const runner = path.join(path.dirname(require.resolve('cdktf-terrace/package.json')), 'dist/cli/main.js');
    const flags = [
      ...(target === undefined ? [] : [`--target=${target}`]),
      ...(profilesDir === undefined ? [] : [`--profiles-dir=${relativePath(projectDir, profilesDir)}`]),
    ];
    return {
      type: 'local-exec',
      workingDir: terraformText(pathFromStack(this, projectDir)),
      // With Node as the interpreter no shell is involved, and Terraform passes `command` as the last argument.
      interpreter: ['node', relativePath(projectDir, runner), 'apply', ...flags].map(terraformText),
      command: '--project-dir=.',
      environment: {
        ...mapValues(environment, terraformText),
        TERRACE_VARS: textForApply('vars', vars),
        TERRACE_CONNECTION: connection ? textForApply('connection', connection) : '',
      },
    };
  }
}

function mapValues(record: Readonly<Record<string, string>>, map: (value: string) => string): Record<string, string> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
}

/** The runner starts in the project's folder, from which a relative DBT_PROFILES_DIR would lead elsewhere. */
function profilesDirOf({ profilesDir }: TransformsProps): string | undefined {
  const inherited = dbtVariable(process.env, 'PROFILES_DIR');
  const folder = profilesDir ?? (inherited === undefined || path.isAbsolute(inherited) ? undefined : inherited);
  return folder === undefined ? undefined : path.resolve(folder);
}

function requireKnownText(props: TransformsProps): void {
  for (const name of ['projectDir', 'profilesDir', 'target'] as const) {
    const value: unknown = props[name];
    if (value === undefined ? name !== 'projectDir' : typeof value === 'string' && !Token.isUnresolved(value)) continue;
    throw new TerraceError('usage', `'${name}' must be text that is known at synth, when the project is checked.`, {
      remedy: "Give a plain string. A target's fields, and values from other resources, go in 'connection' or 'vars'.",
    });
  }
}

/** Changes with any setting that comes from another resource. The state keeps the digest, and not the value. */
function digestOf(environment: Readonly<Record<string, string>>): string {
  const tokens: string[] = [];
  for (const value of Object.values(environment)) mapFragments(value, String, (token) => String(tokens.push(token)));
  return Fn.sha256(Fn.jsonencode(tokens));
}
