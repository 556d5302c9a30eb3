import type { RunCommand } from '../transforms/plan/plan.js';
import { commandOptions, type ProjectFlags } from './flags.js';
import { EXIT, type ExitCode, type Shell } from './shell.js';

/** The action of each command that builds or tests. */
export function running(command: RunCommand): (flags: ProjectFlags, shell: Shell) => Promise<ExitCode> {
  return async (flags, shell) => {
    const { runProject } = await import('../transforms/run/run-project.js');
    const { openReporter } = await import('./output/reporter.js');
    const reporter = await openReporter(shell);
    try {
      const { success } = await runProject({ ...commandOptions(flags, shell), command, onEvent: reporter.report });
      return success ? EXIT.success : EXIT.nodeFailed;
    } finally {
      reporter.close();
    }
  };
}
