import { Relation } from '../compile/values/relation.js';
import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import { Dict, str, toList, type Value } from '../jinja/index.js';
import { readTime } from '../plan/times.js';
import { displayName, type SourceNode } from '../project/manifest.js';
import { PERIOD_SECONDS, type Threshold } from '../project/parse/freshness.js';
import type { Outcome } from './events.js';
import { readLake } from './lake-reading.js';
import type { NodeRun } from './node-run.js';

/** What dbt reports for a source that has no rows. */
const NEVER = new Date('0001-01-01T00:00:00Z');

/** Compares the age of a source's newest row with its limits. */
export async function checkFreshness(step: NodeRun): Promise<Outcome> {
  const node = step.node as SourceNode;
  const { warnAfter, errorAfter } = node.freshness;
  const stored = await collect(step, node);
  const [newest = null, now = null] = toList(
    toList((stored instanceof Dict ? stored.get('table') : stored) ?? [])[0] ?? [],
  );
  const loadedAt = newest === null ? NEVER : readTime(str(newest), `The newest time in ${displayName(node)}`, node.at);
  const askedAt = readTime(str(now), 'The time of the check');
  const ageSeconds = (askedAt.getTime() - loadedAt.getTime()) / 1000;
  const freshness = { loadedAt: loadedAt.toISOString(), askedAt: askedAt.toISOString(), ageSeconds };

  const isPast = (limit: Threshold | undefined): limit is Threshold =>
    limit !== undefined && ageSeconds > limit.count * (PERIOD_SECONDS[limit.period] ?? 0);
  const limit = [errorAfter, warnAfter].find(isPast);
  if (!limit) return { status: 'pass', freshness };
  const found = newest === null ? 'has no rows' : `was last loaded at ${freshness.loadedAt}`;
  const message = formatDiagnostic({
    message: `${displayName(node)} ${found}, and may be at most ${limit.count} ${limit.period}(s) old.`,
    location: node.at,
    remedy: "Check what loads it, or change its 'freshness'.",
  });
  const fails = limit === errorAfter || step.warning(message, 'LogFreshnessResult').status === 'fail';
  return { status: fails ? 'error' : 'warn', message, freshness };
}

async function collect(step: NodeRun, node: SourceNode): Promise<Value> {
  const { loadedAtField, loadedAtQuery, filter = null } = node.freshness;
  const { compiler } = step.run;
  const source = compiler.relationOf(node);
  if (loadedAtQuery !== undefined) {
    const query = await compiler.hook(node, { sql: loadedAtQuery, transaction: false, at: node.at }, step.access);
    return step.callNamed('collect_freshness_custom_sql', [source, query]);
  }
  if (loadedAtField !== undefined)
    return step.callNamed('collect_freshness', [(await filesOf(step, node)) ?? source, loadedAtField, filter]);
  const modified = await (await step.access.session()).upkeep.lastModified?.(source.name);
  if (modified) return [[modified.toISOString(), new Date().toISOString()]];
  throw new TerraceError(
    'project',
    `A ${step.project.target.warehouse.type} target cannot say when ${displayName(node)} was last loaded.`,
    {
      remedy: "Give the source a 'loaded_at_field' or a 'loaded_at_query'.",
    },
  );
}

/** The view of an external table is made by a build, and so may be missing, or still read an earlier location. */
async function filesOf(step: NodeRun, node: SourceNode): Promise<Relation | undefined> {
  const { dialect, access, run } = step;
  const { name, traits } = run.compiler.relationOf(node);
  if (!node.external || !dialect.files || traits.external !== undefined) return undefined;
  if ((await access.catalog.typeOf(await access.session(), name)) === 'table') return undefined;
  const reading = await readLake(step);
  return reading && new Relation(name, dialect, { external: `(${reading.select})` });
}
