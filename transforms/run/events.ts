/** One thing that a run does. */
export interface StepInfo {
  /** dbt's unique id for the node. */
  readonly id: string;
  readonly name: string;
  readonly action: 'external' | 'seed' | 'view' | 'table' | 'incremental' | 'test' | 'hook';
  /** `schema.identifier`, for a step that builds a relation. */
  readonly relation?: string;
  /** From the project's folder. */
  readonly file: string;
}

export interface Outcome {
  readonly status: 'success' | 'pass' | 'warn' | 'fail' | 'error' | 'skipped';
  /** The rows written, where the warehouse counts them. */
  readonly rows?: number | undefined;
  /** A test's count of failures. */
  readonly failures?: number;
  /** Why it warned, failed or was skipped. It holds no secret. */
  readonly message?: string;
}

export interface StepResult extends StepInfo, Outcome {
  readonly seconds: number;
}

export interface RunResult {
  /** False when a step failed or erred. Warnings do not count. */
  readonly success: boolean;
  /** In the order in which they finished. */
  readonly results: readonly StepResult[];
  readonly seconds: number;
}

export type RunEvent =
  | { readonly type: 'log'; readonly level: 'debug' | 'info' | 'warn'; readonly message: string }
  | {
      readonly type: 'run-started';
      readonly project: string;
      readonly target: string;
      readonly threads: number;
      readonly steps: number;
    }
  | { readonly type: 'step-started'; readonly step: StepInfo }
  | { readonly type: 'step-finished'; readonly result: StepResult }
  | { readonly type: 'run-finished'; readonly result: RunResult };

export function isFailure({ status }: Outcome): boolean {
  return status === 'error' || status === 'fail';
}
