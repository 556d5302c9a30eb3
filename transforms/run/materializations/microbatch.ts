import { batchValue } from '../../compile/values/batch.js';
import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import { fn } from '../../jinja/index.js';
import { batchBounds, batchesIn, batchId, type Batching } from '../../plan/batches.js';
import type { IncrementalWork } from '../../plan/incremental-work.js';
import type { RelationSpec } from '../../plan/relation-spec.js';
import type { TimeRange } from '../../warehouses/dialect.js';
import { locatingFaults } from '../compiled-sql.js';
import type { Outcome } from '../events.js';
import type { NodeRun } from '../node-run.js';
import { prepare } from './build.js';
import { buildIncremental } from './incremental.js';
import { materialize } from './materialize.js';

/** Each batch has a transaction of its own, so that one that fails can be run again alone. */
export async function buildBatches(
  step: NodeRun,
  work: IncrementalWork & { spec: RelationSpec },
  batching: Batching,
): Promise<Outcome> {
  const isNew = (await prepare(step)).existing !== 'table' || work.fullRefresh;
  const batches = batching.only ?? batchesIn(isNew ? batching.first : batching.later, batching.grain);
  const [done, messages]: [TimeRange[], string[]] = [[], []];
  let rows = 0;
  for (const [index, batch] of batches.entries()) {
    const starts = isNew && index === 0;
    const id = batchId(batch, batching.grain);
    const one = step.varied({
      batch,
      model: { batch: batchValue(id, batch) },
      extra: {
        is_incremental: fn('is_incremental', [], () => !starts),
        should_full_refresh: fn('should_full_refresh', [], () => starts && work.fullRefresh),
      },
    });
    try {
      const sql = await one.compile();
      const outcome = await materialize(
        one.withSql(sql),
        work.spec,
        'table',
        (build) =>
          locatingFaults(step.node, sql, () =>
            buildIncremental(build, { ...work, fullRefresh: starts }, sql.text, batch),
          ),
        { opens: done.length === 0, closes: index === batches.length - 1 },
      );
      rows += outcome.rows ?? 0;
      done.push(batch);
    } catch (error) {
      if (!(error instanceof TerraceError)) throw error;
      messages.push(`Batch ${id}: ${formatDiagnostic(error)}`);
      // As in dbt, a first batch that fails stops the rest. A retry tries each, unless it has no table to add to.
      if (starts || (index === 0 && !batching.only) || step.project.invocation.failFast) break;
    }
  }
  const failed = batches.filter((batch) => !done.includes(batch));
  const results = { rows, batches: { successful: done.map(batchBounds), failed: failed.map(batchBounds) } };
  if (failed.length === 0) return { status: 'success', ...results };
  const retry = step.run.aside ? '' : " 'terrace retry' runs only those.";
  const count = `${failed.length} of ${batches.length} batches were not built.${retry}`;
  return {
    status: done.length === 0 ? 'error' : 'partial success',
    message: [...messages.slice(0, 3), count].join('\n'),
    ...results,
  };
}
