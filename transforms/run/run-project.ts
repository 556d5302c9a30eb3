import { makePlan, type RunCommand } from '../plan/plan.js';
import { withProject, type CommandOptions } from './command.js';
import type { RunResult } from './events.js';
import { Execution } from './execution.js';

export interface RunOptions extends CommandOptions {
  /** @default 'apply' */
  readonly command?: RunCommand | undefined;
}

/**
 * Builds and tests a dbt project. A node that fails is a result; a project that cannot be read,
 * or a warehouse that cannot be reached, rejects with a `TerraceError` before anything is changed.
 */
export function runProject(options: RunOptions = {}): Promise<RunResult> {
  const { command = 'apply', onEvent = () => undefined } = options;
  // Packages test `flags.WHICH` against dbt's commands, of which `apply` is not one.
  return withProject(options, command === 'apply' ? 'build' : command, (parsed, pool) => {
    const plan = makePlan(parsed, command, options);
    if (plan.steps.length > 0) return new Execution(parsed, pool, onEvent).run(plan);
    parsed.project.invocation.log('warn', 'Nothing to do: no node is selected.');
    return { success: true, results: [], seconds: 0 };
  });
}
