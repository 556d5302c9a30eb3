import { Compiler, type Setting } from '../../compile/compiler.js';
import type { ParsedProject } from '../../compile/parse.js';
import { TerraceError } from '../../diagnostics/error.js';
import { sha256 } from '../../graph/records/checksums.js';
import type { Selection } from '../../graph/selection.js';
import { fn, repr, Dict } from '../../jinja/index.js';
import { planApply, type ApplyPlan } from '../../plan/apply/apply-plan.js';
import type { Budget, Consent } from '../../plan/apply/change.js';
import { Consents } from '../../plan/apply/consent.js';
import { budgetIn, overBudget } from '../../plan/apply/costs.js';
import type { Entries } from '../../plan/apply/entries.js';
import { withSourceWriters } from '../../plan/apply/source-writers.js';
import type { Plan } from '../../plan/plan.js';
import { parseVars } from '../../project/settings/project-vars.js';
import type { ProjectOptions } from '../../project/settings/options.js';
import type { Session } from '../../warehouses/warehouse.js';
import { maskedPlan } from './masked-plan.js';

/** Plans applies of one project, with one command's options. */
export class Planner {
  /** With the graph that applies go by. */
  readonly linked: ParsedProject;
  private readonly consents: Consents;
  private readonly settings: string;
  private readonly maxBytes: number | undefined;

  constructor(
    private readonly parsed: ParsedProject,
    private readonly build: Plan,
    private readonly setting: Setting,
    private readonly options: ProjectOptions & Selection & Consent & Budget,
  ) {
    const { env, variablesRead } = parsed.project.invocation;
    this.linked = withSourceWriters(parsed);
    this.consents = new Consents(options, env);
    this.maxBytes = budgetIn(options.maxBytes, env);
    const variables = [...variablesRead].sort().map((name) => [name, env[name] ?? null]);
    const vars = [...parseVars(options.vars)].sort(([a], [b]) => (a < b ? -1 : 1));
    this.settings = sha256(JSON.stringify([repr(new Dict(vars)), variables]));
  }

  /** An apply asks what it would be billed only if it has a budget. */
  async plan(session: Session, entries: Entries, isPriced = this.maxBytes !== undefined): Promise<ApplyPlan> {
    const { linked, consents, settings } = this;
    const { select, exclude, selector, resourceType, excludeResourceType } = this.options;
    const isWhole = [select, exclude, selector, resourceType, excludeResourceType].every((given) => !given?.length);
    const plan = await planApply(
      { ...linked, compiler: this.quietCompiler(), session, entries, consents, settings },
      this.build,
      {
        isWhole,
        isPriced,
        maxBytes: this.maxBytes,
      },
    );
    return maskedPlan(plan, linked.project.secrets);
  }

  /** Only the rendering that runs may log, or each line would come twice and for nodes that are left alone. */
  quietCompiler(): Compiler {
    const { project, graph } = this.parsed;
    const silent = { log: fn('log', ['msg', 'info?'], () => ''), print: fn('print', ['msg'], () => '') };
    const invocation = { ...project.invocation, log: () => undefined };
    return new Compiler(
      { ...project, invocation, context: { ...project.context, ...silent } },
      graph.manifest,
      this.setting,
    );
  }

  noteUnusedConsent(): void {
    for (const note of this.consents.unused()) this.parsed.project.invocation.log('info', note);
  }
}

export function requireConsent({ changes, cost }: ApplyPlan): void {
  const excess = overBudget(cost, changes);
  if (excess) throw new TerraceError('usage', `${excess.message} Nothing was built.`, excess);
  const refusals = changes.flatMap((change) => change.refusals);
  if (refusals.length === 0) return;
  const listed = refusals.map(({ message, remedy }) => `${message}\n${remedy}`).join('\n\n');
  throw new TerraceError('usage', `The plan needs consent, so nothing was built.\n\n${listed}`);
}
