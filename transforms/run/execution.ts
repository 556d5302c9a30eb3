import { Compiler } from '../compile/compiler.js';
import type { ParsedProject } from '../compile/parse.js';
import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { Plan } from '../plan/plan.js';
import { displayName, locationOf, nodeById, type Manifest } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { Members } from '../project/templates/base-context.js';
import { Catalog } from '../warehouses/catalog.js';
import type { SessionPool } from '../warehouses/session-pool.js';
import { endContext } from './end-context.js';
import { isFailure, type Outcome, type RunEvent, type RunResult, type StepInfo, type StepResult } from './events.js';
import { schedule } from './scheduler.js';
import { StepRunner } from './step-runner.js';

const secondsSince = (start: number): number => (performance.now() - start) / 1000;

/** One run of a plan. */
export class Execution {
  private readonly project: Project;
  private readonly manifest: Manifest;
  private readonly compiler: Compiler;
  private readonly catalog: Catalog;
  private readonly results: StepResult[] = [];

  constructor(
    { project, graph }: ParsedProject,
    private readonly pool: SessionPool,
    private readonly emit: (event: RunEvent) => void,
  ) {
    this.project = project;
    this.manifest = graph.manifest;
    this.compiler = new Compiler(project, graph.manifest);
    this.catalog = new Catalog(project.target.warehouse.dialect);
  }

  async run({ onStart, steps, onEnd }: Plan): Promise<RunResult> {
    const start = performance.now();
    const { root, target } = this.project;
    // A warehouse that cannot be reached is one error, and not one for every step.
    await this.pool.use((session) => session());
    const count = onStart.length + steps.length + onEnd.length;
    this.emit({ type: 'run-started', project: root.name, target: target.name, threads: target.threads, steps: count });

    const failedHook = await this.runOperations(onStart, {});
    this.catalog.forget();
    if (failedHook === undefined) {
      await schedule(steps, target.threads, {
        run: ({ id, work }) => this.attempt(this.describe(id, work.action), (runner) => runner.run(work)),
        skip: ({ id, work }, cause) => {
          this.skip(id, work.action, cause.id);
        },
      });
    } else {
      for (const { id, work } of steps) this.skip(id, work.action, failedHook);
    }
    if (onEnd.length > 0)
      await this.runOperations(onEnd, endContext(this.results, this.manifest, target.warehouse.dialect));

    const result = { success: !this.results.some(isFailure), results: this.results, seconds: secondsSince(start) };
    this.emit({ type: 'run-finished', result });
    return result;
  }

  /** Runs hooks in order until one fails, and returns that one's id. */
  private async runOperations(ids: readonly string[], extra: Members): Promise<string | undefined> {
    let failed: string | undefined;
    for (const id of ids) {
      const node = nodeById(this.manifest, id);
      if (failed !== undefined) this.skip(id, 'hook', failed);
      else if (node.kind === 'operation') {
        const succeeded = await this.attempt(this.describe(id, 'hook'), async (runner) => {
          await runner.runHooks([node.hook], extra);
          return { status: 'success' };
        });
        if (!succeeded) failed = id;
      }
    }
    return failed;
  }

  private async attempt(step: StepInfo, work: (runner: StepRunner) => Promise<Outcome>): Promise<boolean> {
    const start = performance.now();
    this.emit({ type: 'step-started', step });
    const node = nodeById(this.manifest, step.id);
    const outcome = await this.pool
      .use((session) => work(new StepRunner(this.project, this.compiler, { session, catalog: this.catalog }, node)))
      .catch((error: unknown): Outcome => {
        if (!(error instanceof TerraceError)) throw error;
        error.location ??= locationOf(node);
        return { status: 'error', message: formatDiagnostic(error) };
      });
    this.finish({ ...step, ...outcome, seconds: secondsSince(start) });
    return !isFailure(outcome);
  }

  private skip(id: string, action: StepInfo['action'], causeId: string): void {
    const message = `${displayName(nodeById(this.manifest, causeId))} failed`;
    this.finish({ ...this.describe(id, action), status: 'skipped', message, seconds: 0 });
  }

  private finish(raw: StepResult): void {
    const result = raw.message === undefined ? raw : { ...raw, message: this.project.invocation.mask(raw.message) };
    this.results.push(result);
    this.emit({ type: 'step-finished', result });
  }

  private describe(id: string, action: StepInfo['action']): StepInfo {
    const node = nodeById(this.manifest, id);
    const { schema, identifier } = node.relation;
    const builds = action !== 'test' && action !== 'hook';
    return {
      id,
      name: displayName(node),
      action,
      file: node.file.shownPath,
      ...(builds && { relation: `${schema}.${identifier}` }),
    };
  }
}
