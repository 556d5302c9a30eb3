export { TerraceError } from './diagnostics/error.js';
export { formatDiagnostic } from './diagnostics/format.js';
export type { Change } from './plan/apply/change.js';
export type { PlanReport, ReportedChange } from './plan/apply/report.js';
export type { Applied, RunEvent, RunResult, StepInfo, StepResult } from './run/events.js';
export { planProject, type PlanOptions } from './run/plan-project.js';
export { runProject, type RunOptions } from './run/run-project.js';
