import type { RunCommand } from '../transforms/plan/plan.js';
import { dbtSwitch } from '../transforms/project/settings/options.js';
import type { RunResult } from '../transforms/run/events.js';
import type { RunOptions } from '../transforms/run/run-project.js';
import { commandOptions, type ProjectFlags } from './flags.js';
import { EXIT, type ExitCode, type Shell } from './shell.js';

type Action = (flags: ProjectFlags, shell: Shell) => Promise<ExitCode>;

/** The action of a command whose steps are reported as they run. */
export function reporting(start: (options: RunOptions) => Promise<RunResult>): Action {
  return async (flags, shell) => {
    const { openReporter } = await import('./output/reporter.js');
    const reporter = await openReporter(shell, flags.quiet ?? dbtSwitch(shell.env, 'QUIET'));
    const stop = new AbortController();
    const stopListening = shell.onInterrupt?.(() => {
      reporter.report({
        type: 'log',
        level: 'info',
        message: 'Cancelling the running queries. Interrupt again to quit at once.',
      });
      stop.abort();
    });
    try {
      const { success, interrupted } = await start({
        ...commandOptions(flags, shell),
        onEvent: reporter.report,
        signal: stop.signal,
      });
      return interrupted ? EXIT.cannotRun : success ? EXIT.success : EXIT.nodeFailed;
    } finally {
      stopListening?.();
      reporter.close();
    }
  };
}

export function running(command: RunCommand, more: RunOptions = {}): Action {
  return reporting(async (options) =>
    (await import('../transforms/run/run-project.js')).runProject({ ...options, ...more, command }),
  );
}
