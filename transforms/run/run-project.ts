import path from 'node:path';
import { Compiler } from '../compile/compiler.js';
import type { ParsedProject } from '../compile/parse.js';
import { installLockedPackages } from '../packages/deploy.js';
import { batchBounds, type BatchRequest } from '../plan/batches.js';
import { makePlan, type Plan, type RunCommand, type Unfinished } from '../plan/plan.js';
import { readSample } from '../plan/times.js';
import { nodeById } from '../project/manifest.js';
import { dbtVariable } from '../project/settings/options.js';
import { Catalog } from '../warehouses/catalog.js';
import type { RelationName } from '../warehouses/warehouse.js';
import { writeRunResults, writeSourceResults, type TimedResult } from './artifacts/run-results.js';
import { withProject, type CommandOptions } from './command.js';
import { deferringLocator } from './deferral.js';
import { isFailure, type RunResult, type StepResult } from './events.js';
import { Execution } from './execution.js';
import type { Run } from './node-run.js';

export interface RunOptions extends CommandOptions, BatchRequest {
  /** @default 'apply' */
  readonly command?: RunCommand | undefined;
  /**
   * Reads what has an `event_time` only within a time: `3 days`, or `{start: ..., end: ...}`.
   * @default - `DBT_SAMPLE`, or all rows
   */
  readonly sample?: string | undefined;
  /**
   * Whether a failed test's result has a few of the rows that it found.
   * @default - true, unless `TERRACE_NO_FAILING_ROWS` is set
   */
  readonly failingRows?: boolean | undefined;
  /**
   * Where `freshness` writes its results.
   * @default - sources.json in the target folder
   */
  readonly output?: string | undefined;
}

/**
 * Builds and tests a dbt project. A node that fails is a result; a project that cannot be read,
 * or a warehouse that cannot be reached, rejects with a `TerraceError` before anything is changed.
 */
export async function runProject(options: RunOptions = {}): Promise<RunResult> {
  if ((options.command ?? 'apply') === 'apply') await installLockedPackages(options);
  return runNodes(options, undefined);
}

export function runNodes(options: RunOptions, unfinished: Unfinished | undefined): Promise<RunResult> {
  const { command = 'apply', onEvent = () => undefined } = options;
  // Packages test `flags.WHICH` against dbt's commands, of which `apply` is not one.
  return withProject(options, command === 'apply' ? 'build' : command, async (parsed, pool, compiled) => {
    const { project, graph } = parsed;
    const { invocation } = project;
    const start = performance.now();
    const plan = makePlan(parsed, command, options, unfinished);
    const { selected } = plan;
    const catalog = new Catalog(project.target.warehouse.dialect);
    const locate = await pool.use((session) => deferringLocator(parsed, options, selected, { session, catalog }));
    const sample = options.sample ?? dbtVariable(invocation.env, 'SAMPLE');
    const results: StepResult[] = [];
    const run: Run = {
      project,
      compiled,
      compiler: new Compiler(project, graph.manifest, {
        locate,
        selected,
        sample: sample === undefined ? undefined : readSample(sample, invocation.startedAt),
      }),
      willReplace: (name) => replacedBy(plan, parsed, name),
      showsFailingRows: options.failingRows ?? !invocation.env.TERRACE_NO_FAILING_ROWS,
    };
    const execution = new Execution(run, pool, catalog, (event) => {
      if (event.type === 'step-finished') results.push(event.result);
      onEvent(event);
    });
    const hasWork = plan.steps.length > 0 || [...plan.onStart, ...plan.onEnd].some((id) => unfinished?.has(id));
    if (hasWork) await execution.perform(plan);
    else invocation.log('warn', 'Nothing to do: no node is selected.', 'NothingToDo');

    const seconds = hasWork ? (performance.now() - start) / 1000 : 0;
    const result = { success: !results.some(isFailure), results, seconds };
    if (hasWork) onEvent({ type: 'run-finished', result });
    if (command !== 'freshness')
      writeRunResults(
        run,
        execution.results.map((each) => withEarlierBatches(each, unfinished)),
        seconds,
      );
    else
      writeSourceResults(
        run,
        execution.results,
        seconds,
        options.output && path.resolve(options.cwd ?? '.', options.output),
      );
    return result;
  });
}

/** The next retry must know of every batch, even if this one did not reach the model. */
function withEarlierBatches(result: TimedResult, unfinished: Unfinished | undefined): TimedResult {
  const earlier = unfinished?.get(result.id);
  if (!earlier) return result;
  const { successful = [], failed = result.status === 'success' ? [] : earlier.failed.map(batchBounds) } =
    result.batches ?? {};
  return { ...result, batches: { successful: [...earlier.successful.map(batchBounds), ...successful], failed } };
}

function replacedBy({ steps }: Plan, { project, graph }: ParsedProject, name: RelationName): boolean {
  const { dialect } = project.target.warehouse;
  const identity = (relation: RelationName): string =>
    dialect.identity([relation.database, relation.schema, relation.identifier].join('\0'));
  return steps.some(
    ({ id, work }) =>
      (work.action === 'table' || work.action === 'view' || (work.action === 'incremental' && work.fullRefresh)) &&
      identity(nodeById(graph.manifest, id).relation) === identity(name),
  );
}
