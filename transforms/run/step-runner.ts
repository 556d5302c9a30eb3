import type { WarehouseAccess } from '../compile/adapter.js';
import type { Compiler } from '../compile/compiler.js';
import { requireSql } from '../compile/render.js';
import { isBlank } from '../compile/sql-text.js';
import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { SourceText } from '../diagnostics/location.js';
import type { TestWork, Work } from '../plan/work.js';
import { displayName, locationOf, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { openSeed } from '../project/seeds/seed.js';
import { hooksOf, type Hook } from '../project/settings/hooks.js';
import type { Members } from '../project/templates/base-context.js';
import type { RelationType } from '../warehouses/warehouse.js';
import { locatingFaults, writeCompiled } from './compiled-sql.js';
import { runTest } from './data-test.js';
import type { Outcome } from './events.js';
import type { Build } from './materializations/build.js';
import { buildIncremental } from './materializations/incremental.js';
import { replaceWithQuery } from './materializations/replace.js';
import { buildSeed } from './materializations/seed.js';

/** Does the work for one node, on one session. */
export class StepRunner {
  constructor(
    private readonly project: Project,
    private readonly compiler: Compiler,
    private readonly access: WarehouseAccess,
    private readonly node: Node,
  ) {}

  async run(work: Work): Promise<Outcome> {
    const { node, project } = this;
    if (work.action === 'external') return this.declareExternal(work.select);
    if (node.kind === 'seed') {
      const seed = await openSeed(node, project.target.warehouse.dialect);
      for (const note of seed.notes) project.invocation.log('info', note);
      return this.materialize('table', (build) => buildSeed(build, seed));
    }

    const compiled = writeCompiled(project, node, await this.compiler.query(node, this.access));
    requireSql(node, compiled.text);
    if (work.action === 'test') return this.test(work, compiled);
    const type = work.action === 'view' ? 'view' : 'table';
    return this.materialize(type, (build) =>
      locatingFaults(node, compiled, () =>
        work.action === 'incremental'
          ? buildIncremental(build, work, compiled.text)
          : replaceWithQuery(build, type, compiled.text),
      ),
    );
  }

  async runHooks(hooks: readonly Hook[], extra?: Members): Promise<void> {
    for (const hook of hooks) {
      const sql = await this.compiler.hook(this.node, hook, this.access, extra);
      if (isBlank(sql)) continue;
      const session = await this.access.session({ forUserSql: true });
      await session.query(sql).catch((error: unknown) => {
        if (error instanceof TerraceError) error.location ??= hook.at;
        throw error;
      });
    }
  }

  private async prepare(): Promise<Build> {
    const session = await this.access.session();
    const target = this.compiler.locate(this.node);
    await this.access.catalog.ensureSchema(session, target);
    const existing = await this.access.catalog.typeOf(session, target);
    return { session, dialect: this.project.target.warehouse.dialect, target, existing };
  }

  private async materialize(
    type: RelationType,
    write: (build: Build) => Promise<number | undefined>,
  ): Promise<Outcome> {
    const hooks = (key: 'pre-hook' | 'post-hook', inside: boolean): Promise<void> =>
      this.runHooks(hooksOf(this.node.config, key).filter((hook) => hook.transaction === inside));
    const build = await this.prepare();
    await hooks('pre-hook', false);
    const rows = await build.session.transaction(async () => {
      await hooks('pre-hook', true);
      const written = await write(build);
      await hooks('post-hook', true);
      return written;
    });
    await this.access.catalog.record(build.session, build.target, type);
    await hooks('post-hook', false);
    return { status: 'success', rows };
  }

  private async declareExternal(select: string): Promise<Outcome> {
    const { node } = this;
    const build = await this.prepare();
    if (build.existing === 'table') {
      // Something else loaded it, and it may be the only copy of its rows.
      const message = `A table stands where the external table ${displayName(node)} would go, so it is read instead of the files.`;
      const remedy = 'Drop the table to read the files.';
      return this.warning(formatDiagnostic({ message, location: locationOf(node), remedy }));
    }
    await replaceWithQuery(build, 'view', select).catch((error: unknown) => {
      if (!(error instanceof TerraceError)) throw error;
      const remedy = "Check the source's 'location' and each 'data_type', and that its files are there.";
      throw new TerraceError('database', error.message, { location: locationOf(node), remedy });
    });
    await this.access.catalog.record(build.session, build.target, 'view');
    return { status: 'success' };
  }

  private async test(work: TestWork, compiled: SourceText): Promise<Outcome> {
    const session = await this.access.session();
    const { status, failures, condition } = await locatingFaults(this.node, compiled, () =>
      runTest(session, this.project.target.warehouse.dialect, work, compiled.text),
    );
    if (status === 'pass') return { status, failures };
    const message = formatDiagnostic({
      message: `Found ${failures} failing ${failures === 1 ? 'row' : 'rows'}; the test is set to ${status} if ${condition}.`,
      location: locationOf(this.node),
      remedy: `To see them, run ${compiled.path}, or 'terrace show --select ${this.node.name}' with this run's project, target and vars.`,
    });
    return { ...(status === 'warn' ? this.warning(message) : { status, message }), failures };
  }

  private warning(message: string): Outcome {
    return { status: this.project.invocation.warnError ? 'fail' : 'warn', message };
  }
}
