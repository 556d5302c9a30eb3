import { installLockedPackages } from '../packages/deploy.js';
import { reportOf, type PlanReport } from '../plan/apply/report.js';
import { makePlan } from '../plan/plan.js';
import { Catalog } from '../warehouses/catalog.js';
import { Ledger } from './apply/ledger.js';
import { Planner } from './apply/planning.js';
import { withProject } from './command.js';
import { settingFor, type RunOptions } from './run-project.js';

export type PlanOptions = Omit<RunOptions, 'command'>;

/** What an apply with the same options would do. It writes nothing to the warehouse, and no artifact. */
export async function planProject(options: PlanOptions = {}): Promise<PlanReport> {
  await installLockedPackages(options);
  return withProject(
    { ...options, writeJson: false },
    'build',
    (parsed, pool) =>
      pool.use(async (lend) => {
        const { warehouse } = parsed.project.target;
        const build = makePlan(parsed, 'apply', options);
        const access = { session: lend, catalog: new Catalog(warehouse.dialect) };
        const planner = new Planner(parsed, build, await settingFor(parsed, options, build.selected, access), options);
        const [session, ledger] = [await lend(), new Ledger(warehouse)];
        const exists = await ledger.exists(session);
        const plan = await planner.plan(session, exists ? await ledger.entries(session) : new Map());
        planner.noteUnusedConsent();
        return reportOf(planner.linked, plan, exists && (await ledger.read(session, 'journal')).size > 0);
      }),
    'inspect',
  );
}
