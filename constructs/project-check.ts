import path from 'node:path';
import { Annotations, Token } from 'cdktf';
import type { Construct } from 'constructs';
import { parseProject } from '../transforms/compile/parse.js';
import { TerraceError } from '../transforms/diagnostics/error.js';
import { describeDefinitions, type Definitions } from '../transforms/plan/definitions.js';
import { preflight } from '../transforms/plan/preflight.js';
import type { Command } from '../transforms/project/project.js';
import type { ProjectOptions } from '../transforms/project/settings/options.js';
import { failSynth } from './fail-synth.js';
import { profilesDirOf } from './runner-provisioner.js';
import { refuseSecrets } from './secret-guard.js';
import { STAND_IN, textForSynth } from './setting-text.js';
import { mapFragments } from './terraform-text.js';
import type { TransformsProps } from './transforms-props.js';

export interface CheckedProject extends Definitions {
  /** What this project's run must have to itself, if anything. */
  readonly soleWriterOf: string | undefined;
}

/** Reads and plans the project as the apply will, so that a broken one stops the synth. */
export function checkProject(construct: Construct, props: TransformsProps): CheckedProject {
  const warnings = new Set<string>();
  const log: Command['log'] = (level, message) => {
    if (level === 'warn') warnings.add(message);
  };
  try {
    requireKnownText(props);
    refuseSecrets(props.connection ?? {}, props.environment ?? {});
    const parsed = parseProject(optionsAtSynth(props), { name: 'build', repeatable: true, log });
    preflight(parsed, STAND_IN);
    for (const warning of warnings) Annotations.of(construct).addWarning(warning);
    return { ...describeDefinitions(parsed), soleWriterOf: parsed.project.target.warehouse.soleWriterOf };
  } catch (error) {
    if (error instanceof TerraceError) failSynth(construct, error);
    throw error;
  }
}

function optionsAtSynth(props: TransformsProps): ProjectOptions {
  const { target, vars = {}, connection, environment = {} } = props;
  const projectDir = path.resolve(props.projectDir);
  const env = { ...process.env };
  for (const [name, value] of Object.entries(environment)) env[name] = mapFragments(value, String, () => STAND_IN);
  return {
    projectDir,
    cwd: projectDir,
    profilesDir: profilesDirOf(props),
    target,
    vars: textForSynth('vars', vars),
    connection: connection && textForSynth('connection', connection),
    env,
  };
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
