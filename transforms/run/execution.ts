import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { Plan, Step } from '../plan/plan.js';
import { displayName, isRefable, isStored, locationOf, nodeById, type Node } from '../project/manifest.js';
import type { Members } from '../project/templates/base-context.js';
import type { Catalog } from '../warehouses/catalog.js';
import type { SessionPool } from '../warehouses/session-pool.js';
import type { TimedResult } from './artifacts/run-results.js';
import { endContext } from './end-context.js';
import { isFailure, type Outcome, type RunEvent, type StepInfo } from './events.js';
import { NodeRun, type Run } from './node-run.js';
import { schedule } from './scheduler.js';
import { runStep } from './step-runner.js';

/** One run of a plan. */
export class Execution {
  readonly results: TimedResult[] = [];
  /** What stopped the run: an `on-run-start` hook that failed or, under `--fail-fast`, any step. */
  private stoppedBy: string | undefined;

  constructor(
    private readonly run: Run,
    private readonly pool: SessionPool,
    private readonly catalog: Catalog,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  async perform({ onStart, steps, onEnd }: Plan): Promise<void> {
    const { project } = this.run;
    const { root, target } = project;
    // A warehouse that cannot be reached is one error, and not one for every step.
    await this.pool.use((session) => session());
    const count = onStart.length + steps.length + onEnd.length;
    this.emit({ type: 'run-started', project: root.name, target: target.name, threads: target.threads, steps: count });
    await this.createSchemas(steps);

    const failedHook = await this.runOperations(onStart, {});
    if (onStart.length > 0) this.catalog.forget();
    if (failedHook !== undefined && project.flag('skip_nodes_if_on_run_start_fails') !== false)
      this.stoppedBy = failedHook;
    await schedule(steps, target.threads, {
      run: (step) => this.runNode(step),
      skip: ({ id, work }, cause) => {
        this.finish(this.describe(id, work.action), this.skipped(this.stoppedBy ?? cause.id));
      },
    });
    if (onEnd.length > 0) await this.runOperations(onEnd, endContext(this.results, this.run));
  }

  /** As in dbt, hooks can count on the schemas being there. One that cannot be made fails the nodes that need it. */
  private async createSchemas(steps: readonly Step[]): Promise<void> {
    const stored = steps
      .map(({ id }) => this.node(id))
      .filter((node) => isStored(node, this.run.project.invocation.storeFailures));
    const firsts = new Map(stored.map((node) => [`${node.relation.database}\0${node.relation.schema}`, node]));
    for (const node of firsts.values()) {
      await this.using(node, async (step) => {
        const session = await step.access.session();
        if (await this.catalog.hasSchema(session, node.relation)) return;
        await step.overridden('create_schema', () => [step.relation({ ...node.relation, identifier: '' }, 'table')]);
        await this.catalog.ensureSchema(session, node.relation);
      }).catch((error: unknown) => {
        if (!(error instanceof TerraceError) || error.kind !== 'database') throw error;
      });
    }
  }

  /** Resolves to whether what comes after the step may run. */
  private async runNode({ id, work }: Step): Promise<boolean> {
    const step = this.describe(id, work.action);
    if (this.stoppedBy !== undefined) {
      this.finish(step, this.skipped(this.stoppedBy));
      return false;
    }
    if (await this.attempt(step, (runner) => runStep(runner, work))) return true;
    if (!this.run.project.invocation.failFast) return this.node(id).config.get('on_error') === 'continue';
    this.stoppedBy ??= id;
    this.pool.cancel();
    return false;
  }

  /** Runs hooks in order until one fails, and returns that one's id. */
  private async runOperations(ids: readonly string[], extra: Members): Promise<string | undefined> {
    let failed: string | undefined;
    for (const id of ids) {
      const node = this.node(id);
      if (failed !== undefined) this.finish(this.describe(id, 'hook'), this.skipped(failed));
      else if (node.kind === 'operation') {
        const succeeded = await this.attempt(this.describe(id, 'hook'), async (step) => {
          await step.varied({ extra }).runHooks([node.hook]);
          return { status: 'success' };
        });
        if (!succeeded) failed = id;
      }
    }
    return failed;
  }

  private async attempt(step: StepInfo, work: (step: NodeRun) => Promise<Outcome>): Promise<boolean> {
    const start = performance.now();
    this.emit({ type: 'step-started', step });
    const node = this.node(step.id);
    const outcome = await this.using(node, work).catch((error: unknown): Outcome => {
      if (!(error instanceof TerraceError)) throw error;
      if (this.stoppedBy !== undefined && step.action !== 'hook') return this.skipped(this.stoppedBy);
      error.location ??= locationOf(node);
      return { status: 'error', message: formatDiagnostic(error) };
    });
    this.finish(step, outcome, (performance.now() - start) / 1000);
    return !isFailure(outcome) && outcome.status !== 'skipped';
  }

  private using<T>(node: Node, work: (step: NodeRun) => Promise<T>): Promise<T> {
    return this.pool.use((session) => work(new NodeRun(this.run, node, { session, catalog: this.catalog })));
  }

  private skipped(causeId: string): Outcome {
    return { status: 'skipped', message: `${displayName(this.node(causeId))} failed` };
  }

  private finish(step: StepInfo, { message, failingRows, ...outcome }: Outcome, seconds = 0): void {
    const { mask } = this.run.project.invocation;
    const result = {
      ...step,
      ...outcome,
      ...(message !== undefined && { message: mask(message) }),
      ...(failingRows && {
        failingRows: { ...failingRows, rows: failingRows.rows.map((row) => row.map((cell) => cell && mask(cell))) },
      }),
      seconds,
    };
    this.results.push({ ...result, startedAt: new Date(Date.now() - seconds * 1000), endedAt: new Date() });
    this.emit({ type: 'step-finished', result });
  }

  private describe(id: string, action: StepInfo['action']): StepInfo {
    const node = this.node(id);
    const { schema, identifier } = node.relation;
    const builds = isRefable(node) || action === 'external';
    return {
      id,
      name: displayName(node),
      action,
      file: node.file.shownPath,
      ...(builds && { relation: `${schema}.${identifier}` }),
    };
  }

  private node(id: string): Node {
    return nodeById(this.run.compiler.manifest, id);
  }
}
