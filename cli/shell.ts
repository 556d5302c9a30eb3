import type { Env } from '../transforms/diagnostics/secrets.js';

export type Stream = NodeJS.WritableStream & { readonly isTTY?: boolean };

/** All that a command knows of the process that it runs in. */
export interface Shell {
  readonly stdin?: NodeJS.ReadableStream & { readonly isTTY?: boolean };
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly env: Env;
  readonly cwd: string;
  /** Has the first Ctrl-C call `listener`, and not end the process. What it returns undoes that. */
  readonly onInterrupt?: (listener: () => void) => () => void;
}

/** dbt's exit codes. */
export const EXIT = { success: 0, nodeFailed: 1, cannotRun: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];
