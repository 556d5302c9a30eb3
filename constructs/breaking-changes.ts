import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Annotations, TerraformStack } from 'cdktf';
import type { Construct } from 'constructs';
import type { ParsedProject } from '../transforms/compile/parse.js';
import type { Change } from '../transforms/plan/apply/change.js';
import { promiseOf } from '../transforms/plan/apply/promises.js';
import type { ProjectOptions } from '../transforms/project/settings/options.js';
import { PACKAGE_ROOT } from './stack-paths.js';
import { terraformText } from './terraform-text.js';

export interface Request {
  readonly options: ProjectOptions;
  readonly isPromising: boolean;
}

const LONGEST_PLAN_MILLISECONDS = 60_000;

/**
 * Terraform cannot compare a plan with what is published, so the runner is asked, in another process because a stack
 * is defined without waiting. A synth needs no credentials, so that is done only for a warehouse that is a local file.
 */
export function findBreakingChanges({ project, graph }: ParsedProject, options: ProjectOptions): string[] {
  const file = project.target.warehouse.soleWriterOf;
  if (file === undefined || !existsSync(file)) return [];
  const request: Request = { options, isPromising: [...graph.manifest.nodes.values()].some(promiseOf) };
  const { status, stdout } = spawnSync(
    process.execPath,
    [path.join(PACKAGE_ROOT, 'dist/constructs/breaking-changes-main.js')],
    {
      cwd: options.projectDir,
      input: JSON.stringify(request),
      encoding: 'utf8',
      maxBuffer: Infinity,
      timeout: LONGEST_PLAN_MILLISECONDS,
    },
  );
  // The file may be in use. The apply checks in any case.
  if (status !== 0) return [];
  return (JSON.parse(stdout) as Change[]).map(({ name, breaking, refusals }) =>
    [`BREAKING change to ${name}: ${breaking.join('; ')}.`, ...refusals.map(({ remedy }) => remedy)].join(' '),
  );
}

/** A `check` that fails is a warning in the plan, and leaves nothing in the state to change back afterwards. */
export function showInPlan(construct: Construct, id: string, warnings: readonly string[]): void {
  if (warnings.length === 0) return;
  // CDKTF leaves such a block out of HCL.
  if (process.env.SYNTH_HCL_OUTPUT) for (const warning of warnings) Annotations.of(construct).addWarning(warning);
  // Terraform wants a condition to refer to something.
  const assert = { condition: '${terraform.workspace == ""}', error_message: terraformText(warnings.join('\n')) };
  TerraformStack.of(construct).addOverride(`check.${id}_breaking_changes`, { assert: [assert] });
}
