import type { WarehouseAccess } from '../../compile/adapter-queries.js';
import type { Compiler } from '../../compile/compiler.js';
import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import type { ApplyPlan } from '../../plan/apply/apply-plan.js';
import { shownSql } from '../../plan/apply/assessment.js';
import { Consents } from '../../plan/apply/consent.js';
import { isRelationEntry, type Entry } from '../../plan/apply/entries.js';
import type { Intent } from '../../plan/apply/intents.js';
import { broken, columnBreaks } from '../../plan/apply/promises.js';
import { Recipes } from '../../plan/apply/recipes.js';
import { surveyNode } from '../../plan/apply/survey.js';
import type { Work } from '../../plan/work.js';
import type { ParsedProject } from '../../compile/parse.js';
import { rowRuleOf } from '../../plan/row-rules.js';
import { isTest, locationOf } from '../../project/manifest.js';
import { namesake } from '../../warehouses/columns.js';
import { type Session } from '../../warehouses/warehouse.js';
import type { Outcome } from '../events.js';
import { inStage, prepare } from '../materializations/build.js';
import { dress } from '../materializations/dressing.js';
import { guard, prepareGuard, sealing } from '../materializations/row-security.js';
import { createIndexes } from '../materializations/table.js';
import { NodeRun } from '../node-run.js';
import { runStep } from '../step-runner.js';
import { copyToStage } from './copies.js';
import type { Stage } from './stage.js';
import { StagedSession } from './staged-session.js';

/** Runs a plan's steps in the stage. */
export class StagedSteps {
  /** What each node was in fact run from, by id. */
  readonly entries = new Map<string, Entry>();
  /** Made only if a template renders otherwise than it was planned. */
  private recipes: Recipes | undefined;

  constructor(
    private readonly parsed: ParsedProject,
    private readonly plan: ApplyPlan,
    private readonly stage: Stage,
    /** One that logs nothing, since the run has logged it all already. */
    private readonly quiet: Compiler,
  ) {}

  async run(plain: NodeRun, work: Work): Promise<Outcome> {
    const { id } = plain.node;
    const intent = this.plan.intents.get(id);
    if (!intent) return runStep(plain, work);
    const step = this.redirected(plain, intent);
    const rule = rowRuleOf(plain.run, plain.node);
    if (rule !== undefined) this.stage.claim(id, plain.node.relation).rule = rule;
    if (intent.change.action === 'update') {
      const build = inStage(await prepare(step, 'spec' in work ? work.spec : undefined));
      await prepareGuard(build);
      await guard(build, build.target);
      if (build.spec && build.existing) await dress(build, build.spec, build.existing);
      this.entries.set(id, intent.after);
      return { status: 'success' };
    }
    await this.setOut(step, intent);
    const outcome = await runStep(step, work);
    if (outcome.status === 'success') {
      await this.checkPromise(step, intent);
      await this.checkLookers(step, intent);
    }
    const { status, failures } = outcome;
    const hasHeld = isTest(plain.node) && (status === 'pass' || status === 'warn');
    const found = hasHeld && { found: { status, at: new Date().toISOString(), failures } };
    this.entries.set(id, { ...(await this.entryOf(step, intent)), ...found });
    // Now, since the hooks that will need the copy may run side by side.
    const staged = intent.isWrittenTo ? this.stage.find(plain.node.relation) : undefined;
    if (staged?.state === 'overlay')
      await sealing(step, async () => copyToStage(this.stage, await plain.access.session(), staged, 'table'));
    this.stage.ready.add(id);
    return outcome;
  }

  private redirected({ run, node, access, project }: NodeRun, { deferredHooks, filesAtOnce }: Intent): NodeRun {
    const { stage } = this;
    const warned = new Set<string>();
    const onBlindRead = (name: string): void => {
      if (warned.has(name)) return;
      warned.add(name);
      const message = `${node.name} reads ${name} as it is published, and not as this apply has staged it.`;
      const remedy =
        'Name relations with ref(), and look them up with adapter.get_relation or adapter.get_columns_in_relation.';
      project.invocation.log(
        'warn',
        formatDiagnostic({ message, location: locationOf(node), remedy }),
        'ReadsPastStage',
      );
    };
    let staged: Session | undefined;
    const session: WarehouseAccess['session'] = async (options) => {
      const inner = await access.session(options);
      return (staged ??= new StagedSession(inner, stage, node.id, onBlindRead));
    };
    const aside = { stage, deferredHooks, filesAtOnce, unredirected: access.session };
    return new NodeRun({ ...run, aside }, node, { session, catalog: stage.catalog });
  }

  /** Makes the stage show what the node is to start from, where that is not what is published. */
  private async setOut(step: NodeRun, { carried, startsOver, pointer, work }: Intent): Promise<void> {
    const { node, access, dialect } = step;
    const { stage } = this;
    const cleared = [...(startsOver ? [node.relation] : []), ...(pointer?.replacesTable ? [pointer.name] : [])];
    if (!carried && cleared.length === 0) return;
    const session = await access.session();
    stage.claim(node.id, node.relation);
    for (const name of cleared) {
      stage.claim(node.id, name).state = 'dropped';
      await stage.catalog.record(session, name, undefined);
    }
    if (!carried) return;
    const [rows, layout] = [`select * from ${dialect.relation(carried)}`, 'spec' in work ? work.spec.layout : {}];
    const stored = await session.upkeep.storedAs?.(carried);
    const statement =
      dialect.staging.clone?.(carried, node.relation, stored) ?? dialect.createAs('table', node.relation, rows, layout);
    await sealing(step, () => session.query(statement));
    await stage.catalog.record(session, node.relation, 'table');
    // From here it is extended, which makes no indexes.
    if ('spec' in work) await createIndexes({ session, dialect, target: node.relation, spec: work.spec });
  }

  private async checkPromise({ node, access, dialect }: NodeRun, { promised, change }: Intent): Promise<void> {
    if (promised.length === 0) return;
    const built = await (await access.session()).listColumns(node.relation);
    const [refusal] = broken(new Consents({}, {}), change, columnBreaks(dialect, promised, built)).refusals;
    if (refusal) throw new TerraceError('project', refusal.message, refusal);
  }

  private async checkLookers({ node, access }: NodeRun, { key }: Intent): Promise<void> {
    const lookers = this.plan.lookers.get(key);
    if (!lookers) return;
    const built = await (await access.session()).listColumns(node.relation);
    for (const { name, columns } of lookers) {
      const lost = columns.find((column) => !namesake({ name: column, type: '' }, built));
      if (lost !== undefined)
        throw new TerraceError(
          'project',
          `The row policy of ${name} reads the column ${lost}, which ${node.name} would lose.`,
          {
            remedy: `Keep the column, or change the 'row_security' of ${name} and select that too.`,
          },
        );
    }
  }

  /** A template may render otherwise once its parents are built, or each time. The ledger must have what ran. */
  private async entryOf(step: NodeRun, { node, work, survey, after }: Intent): Promise<Entry> {
    const ran = step.run.compiled.get(node.id);
    const isBatched = work.action === 'incremental' && work.batching !== undefined;
    if (ran === undefined || survey.wanted !== undefined) return after;
    if (survey.texts && !survey.hasLooked && (isBatched || survey.texts.includes(ran))) return after;
    const surveyor = { compiler: this.quiet, session: await step.access.session(), catalog: this.stage.catalog };
    const again = await surveyNode(surveyor, node);
    const isSame = again.texts && (isBatched || again.texts.includes(ran));
    const texts = isSame ? again.texts : [again.wanted === undefined ? ran : shownSql(step, node, undefined)];
    const recipe = (this.recipes ??= new Recipes(this.parsed)).of(node, work, texts);
    if (!isRelationEntry(after)) return { ...after, ...recipe };
    return { ...after, ...recipe, sql: step.project.secrets.inData(shownSql(step, node, texts)) };
  }
}
