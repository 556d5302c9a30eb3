import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { Plan, Step } from '../plan/plan.js';
import type { Work } from '../plan/work.js';
import { displayName, isRefable, isStored, locationOf, nodeById, type Node } from '../project/manifest.js';
import type { Members } from '../project/templates/base-context.js';
import { nodeSettings } from '../project/settings/node-settings.js';
import type { Catalog } from '../warehouses/catalog.js';
import type { LazySession, SessionPool } from '../warehouses/session-pool.js';
import type { TimedResult } from './artifacts/run-results.js';
import { endContext } from './end-context.js';
import { isFailure, type Outcome, type RunEvent, type StepInfo } from './events.js';
import { NodeRun, type Run } from './node-run.js';
import { schedule } from './scheduler.js';
import { runStep } from './step-runner.js';

type Worker = (step: NodeRun, work: Work) => Promise<Outcome>;

/** One run of a plan. */
export class Execution {
  readonly results: TimedResult[] = [];
  /** What stopped the run: an `on-run-start` hook that failed or, under `--fail-fast`, any step. */
  private stoppedBy: string | undefined;
  private interrupted = false;

  constructor(
    private readonly run: Run,
    private readonly pool: SessionPool,
    private readonly catalog: Catalog,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  get isInterrupted(): boolean {
    return this.interrupted;
  }

  get isStopped(): boolean {
    return this.interrupted || this.stoppedBy !== undefined;
  }

  get hasSucceeded(): boolean {
    return !this.interrupted && !this.results.some(isFailure);
  }

  async perform(plan: Plan): Promise<void> {
    await this.start(plan);
    await this.build(plan.steps, runStep);
    await this.end(plan.onEnd, true);
  }

  async start({ onStart, steps, onEnd }: Plan): Promise<void> {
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
  }

  build(steps: readonly Step[], worker: Worker): Promise<void> {
    return schedule(steps, this.run.project.target.threads, {
      run: (step) => this.runNode(step, worker),
      skip: ({ id, work }, cause) => {
        this.finish(this.describe(id, work.action), this.skipped(this.stoppedBy ?? cause.id));
      },
    });
  }

  /** To the hooks, a relation that was built and not published was skipped: it may not exist. */
  async end(hooks: readonly string[], isPublished: boolean): Promise<void> {
    if (hooks.length === 0) return;
    const results = this.results.map((result): TimedResult => {
      return isPublished || result.status !== 'success' ? result : { ...result, status: 'skipped' };
    });
    // What an apply published went past this catalog.
    this.catalog.forget();
    await this.runOperations(hooks, endContext(results, this.run));
  }

  /** Work that is no step, and so has a result only if it fails. */
  async quietly(id: string, work: Work, worker: Worker): Promise<void> {
    await this.using(this.node(id), (step) => worker(step, work)).catch((error: unknown) => {
      if (!(error instanceof TerraceError)) throw error;
      this.fail(id, work, error);
    });
  }

  /** The error takes the place of any result that the node has. */
  fail(id: string, { action }: Work, error: TerraceError): void {
    const earlier = this.results.findIndex((result) => result.id === id);
    if (earlier >= 0) this.results.splice(earlier, 1);
    this.finish(this.describe(id, action), this.failed(id, error));
  }

  /** Cancels the running queries, and starts nothing more. */
  interrupt(): void {
    this.interrupted = true;
    this.pool.cancel();
  }

  requireGoing(): void {
    if (this.interrupted) throw new TerraceError('usage', 'The run was interrupted.');
  }

  /** As in dbt, hooks can count on the schemas being there. One that cannot be made fails the nodes that need it. */
  async createSchemas(steps: readonly Step[]): Promise<void> {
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
  private async runNode({ id, work }: Step, worker: Worker): Promise<boolean> {
    const step = this.describe(id, work.action);
    if (this.isStopped) {
      this.finish(step, this.skipped(this.stoppedBy ?? id));
      return false;
    }
    if (await this.attempt(step, (runner) => worker(runner, work))) return true;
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
      if (failed !== undefined || this.interrupted) this.finish(this.describe(id, 'hook'), this.skipped(failed ?? id));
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
      const wasCancelled = this.interrupted || (this.stoppedBy !== undefined && step.action !== 'hook');
      return wasCancelled ? this.skipped(this.stoppedBy ?? step.id) : this.failed(step.id, error);
    });
    this.finish(step, outcome, (performance.now() - start) / 1000);
    return !isFailure(outcome) && outcome.status !== 'skipped';
  }

  private using<T>(node: Node, work: (step: NodeRun) => Promise<T>): Promise<T> {
    return this.pool.use((lend) => {
      let tuned: Promise<void> | undefined;
      const session: LazySession = async (options) => {
        const lent = await lend(options);
        await (tuned ??= lent.upkeep.tune?.(nodeSettings(node.config), this.run.project.invocation.id));
        return lent;
      };
      return work(new NodeRun(this.run, node, { session, catalog: this.catalog }));
    });
  }

  private failed(id: string, error: TerraceError): Outcome {
    error.location ??= locationOf(this.node(id));
    return { status: 'error', message: formatDiagnostic(this.run.project.secrets.conceal(error)) };
  }

  private skipped(causeId: string): Outcome {
    return {
      status: 'skipped',
      message: this.interrupted ? 'interrupted' : `${displayName(this.node(causeId))} failed`,
    };
  }

  private finish(step: StepInfo, { message, failingRows, ...outcome }: Outcome, seconds = 0): void {
    const { inMessage: mask } = this.run.project.secrets;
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
      ...(builds && { relation: this.run.project.secrets.inData(`${schema}.${identifier}`) }),
    };
  }

  private node(id: string): Node {
    return nodeById(this.run.compiler.manifest, id);
  }
}
