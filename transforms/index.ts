export { TerraceError } from './diagnostics/error.js';
export { formatDiagnostic } from './diagnostics/format.js';
export type { RunEvent, RunResult, StepInfo, StepResult } from './run/events.js';
export { runProject, type RunOptions } from './run/run-project.js';
