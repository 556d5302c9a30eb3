import { isStored, nodeById } from '../../project/manifest.js';
import type { Threshold } from '../../project/parse/freshness.js';
import type { StepResult } from '../events.js';
import type { Run } from '../node-run.js';
import { writeArtifact } from './artifact.js';

export interface TimedResult extends StepResult {
  readonly startedAt: Date;
  readonly endedAt: Date;
}

/** dbt reports none for a test that passed, whatever it counted. */
export function failuresOf({ status, failures }: StepResult): number | null {
  return failures === undefined ? null : status === 'pass' ? 0 : Math.trunc(failures);
}

/** Readers expect dbt's two phases. Compiling is not timed apart, so it is all in the second. */
export function timingOf({
  status,
  startedAt,
  endedAt,
}: TimedResult): { name: string; started_at: Date; completed_at: Date }[] {
  const phases = [
    { name: 'compile', started_at: startedAt, completed_at: startedAt },
    { name: 'execute', started_at: startedAt, completed_at: endedAt },
  ];
  return status === 'skipped' ? [] : phases;
}

function shared(result: TimedResult): object {
  const { id, status, seconds, rows } = result;
  return {
    unique_id: id,
    status,
    timing: timingOf(result),
    thread_id: 'main',
    execution_time: seconds,
    adapter_response: rows === undefined ? {} : { rows_affected: rows },
  };
}

/** An external table is no node of dbt's to have a result, so one is listed only if it failed. */
export function writeRunResults(
  { project, compiler, compiled }: Pick<Run, 'project' | 'compiler' | 'compiled'>,
  results: readonly TimedResult[],
  seconds: number,
): void {
  const { invocation, target } = project;
  const listed = results.filter(({ action, status }) => action !== 'external' || status === 'error');
  writeArtifact(project, 'run_results.json', 'run-results/v6', {
    results: listed.map((result) => {
      const node = compiler.manifest.nodes.get(result.id);
      return {
        ...shared(result),
        message: result.message ?? (result.status === 'success' ? 'OK' : null),
        failures: failuresOf(result),
        compiled: compiled.has(result.id) || null,
        compiled_code: compiled.get(result.id) ?? null,
        relation_name:
          node && isStored(node, invocation.storeFailures) ? target.warehouse.dialect.relation(node.relation) : null,
        batch_results: result.batches ?? null,
      };
    }),
    elapsed_time: seconds,
    args: { ...invocation.args, which: invocation.command },
  });
}

export function writeSourceResults(
  { project, compiler }: Run,
  results: readonly TimedResult[],
  seconds: number,
  file = 'sources.json',
): void {
  const limit = (threshold: Threshold | undefined): object => threshold ?? { count: null, period: null };
  writeArtifact(project, file, 'sources/v3', {
    results: results.flatMap((result): object[] => {
      const node = nodeById(compiler.manifest, result.id);
      if (node.kind !== 'source' || result.action !== 'freshness') return [];
      if (!result.freshness) return [{ unique_id: result.id, error: result.message ?? null, status: 'runtime error' }];
      const { warnAfter, errorAfter, filter = null } = node.freshness;
      const { loadedAt, askedAt, ageSeconds } = result.freshness;
      const criteria = { warn_after: limit(warnAfter), error_after: limit(errorAfter), filter };
      const times = { max_loaded_at: loadedAt.replace('Z', '+00:00'), snapshotted_at: askedAt.replace('Z', '+00:00') };
      return [{ ...shared(result), ...times, max_loaded_at_time_ago_in_s: ageSeconds, criteria }];
    }),
    elapsed_time: seconds,
  });
}
