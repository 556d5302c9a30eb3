import path from 'node:path';
import { Annotations, Token } from 'cdktf';
import type { Construct } from 'constructs';
import { parseProject, type ParsedProject } from '../transforms/compile/parse.js';
import { TerraceError } from '../transforms/diagnostics/error.js';
import type { Secrets } from '../transforms/diagnostics/secrets.js';
import { describeDefinitions, type Definitions } from '../transforms/plan/definitions.js';
import { preflight } from '../transforms/plan/preflight.js';
import { filesDigest } from '../transforms/plan/project-files.js';
import type { Command } from '../transforms/project/project.js';
import type { ProjectOptions } from '../transforms/project/settings/options.js';
import { findBreakingChanges } from './breaking-changes.js';
import { announce, announceOfApp } from './facts.js';
import { onBehalfOf } from './fail-synth.js';
import { passLintGate } from './lint-gate.js';
import { installAtSynth } from './locked-packages.js';
import { layoutOf, type ProjectLayout } from './project-layout.js';
import { consentOf, profilesDirOf } from './runner-provisioner.js';
import { checkProps, fields, listOf } from './rules.js';
import { refuseKnownSecrets, refuseSecrets, SECRET_VARIABLE } from './secret-guard.js';
import { STAND_IN, standInsOf, textForSynth } from './setting-text.js';
import { mapFragments } from './terraform-text.js';
import type { TransformsProps } from './transforms-props.js';

const SECRET_STAND_IN = 'a-secret-that-a-synth-lacks';

export interface CheckedProject extends Definitions {
  /** What this project's run must have to itself, if anything. */
  readonly soleWriterOf: string | undefined;
  readonly layout: ProjectLayout;
  readonly filesDigest: string;
  readonly secrets: Secrets;
  /** A warning for each model whose readers the apply would break. */
  readonly breaking: readonly string[];
}

/** Reads and plans the project as the apply will, so that a broken one stops the synth. */
export function checkProject(construct: Construct, props: TransformsProps): CheckedProject {
  return readProject(construct, props, (parsed, options) => {
    preflight(parsed, standInsOf(props.vars ?? {}));
    const { soleWriterOf } = parsed.project.target.warehouse;
    announce(construct, () => ({
      kind: 'project',
      options: { ...options, env: { ...givenEnvironment(props), ...consentOf(props) } },
    }));
    // With stand-ins, the plan would be of another project.
    const isKnown =
      standInsOf({ vars: props.vars, connection: props.connection, environment: props.environment }).vars.length === 0;
    const breaking = isKnown
      ? findBreakingChanges(parsed, { ...options, env: { ...options.env, ...consentOf(props) } })
      : [];
    return {
      ...describeDefinitions(parsed),
      soleWriterOf,
      layout: layoutOf(parsed),
      filesDigest: filesDigest(parsed.project),
      secrets: parsed.project.secrets,
      breaking,
    };
  });
}

/** For a stack that makes room for a project and does not build it, and so need not be able to. */
export function readLayout(construct: Construct, props: TransformsProps): ProjectLayout {
  return readProject(construct, props, layoutOf);
}

function readProject<T>(
  construct: Construct,
  props: TransformsProps,
  use: (parsed: ParsedProject, options: ProjectOptions) => T,
): T {
  const warnings = new Set<string>();
  const log: Command['log'] = (level, message) => {
    if (level === 'warn') warnings.add(message);
  };
  return onBehalfOf(construct, () => {
    requireKnownText(props);
    checkProps(construct, fields({}, { secretsAtApply: listOf(SECRET_VARIABLE) }), {
      secretsAtApply: props.secretsAtApply,
    });
    refuseSecrets(props.connection ?? {}, props.environment ?? {});
    const options = optionsAtSynth(props);
    // A job annotates the file that a fault is in, and the message's path starts from here.
    announceOfApp(() => ({ kind: 'reading', folder: options.projectDir }));
    installAtSynth(options, (message) => warnings.add(message));
    const parsed = parseProject(options, { name: 'build', repeatable: true, log });
    const { secrets } = parsed.project;
    refuseKnownSecrets(props, secrets);
    try {
      const result = use(parsed, options);
      passLintGate(construct, props.lint, parsed);
      for (const warning of warnings) Annotations.of(construct).addWarning(warning);
      return result;
    } catch (error) {
      throw secrets.conceal(error);
    }
  });
}

function givenEnvironment({ environment = {} }: TransformsProps): Record<string, string> {
  const entries = Object.entries(environment);
  return Object.fromEntries(entries.map(([name, value]) => [name, mapFragments(value, String, () => STAND_IN)]));
}

function optionsAtSynth(props: TransformsProps): ProjectOptions {
  const { target, vars = {}, connection, secretsAtApply = [] } = props;
  const secrets = Object.fromEntries(secretsAtApply.map((name) => [name, SECRET_STAND_IN]));
  const projectDir = path.resolve(props.projectDir);
  return {
    projectDir,
    cwd: projectDir,
    profilesDir: profilesDirOf(props),
    target,
    vars: textForSynth('vars', vars),
    connection: connection && textForSynth('connection', connection),
    env: { ...secrets, ...process.env, ...givenEnvironment(props) },
  };
}

function requireKnownText(props: TransformsProps): void {
  for (const name of ['allowBreaking', 'allowDataLoss'] as const) {
    const names: unknown = props[name] ?? [];
    if (Array.isArray(names) && names.every((each) => typeof each === 'string')) continue;
    throw new TerraceError('usage', `'${name}' must be a list of models.`, {
      remedy: "Consent is given model by model: ['orders'].",
    });
  }
  for (const name of ['projectDir', 'profilesDir', 'target'] as const) {
    const value: unknown = props[name];
    if (value === undefined ? name !== 'projectDir' : typeof value === 'string' && !Token.isUnresolved(value)) continue;
    throw new TerraceError('usage', `'${name}' must be text that is known at synth, when the project is checked.`, {
      remedy: "Give a plain string. A target's fields, and values from other resources, go in 'connection' or 'vars'.",
    });
  }
}
