import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import type { SourceText } from '../diagnostics/location.js';
import { typeBuiltBy, type RelationWork, type Work } from '../plan/work.js';
import { displayName, locationOf } from '../project/manifest.js';
import { locatingFaults } from './compiled-sql.js';
import { runCustom } from './custom-materialization.js';
import { runDataTest } from './data-test.js';
import type { Outcome } from './events.js';
import { checkFreshness } from './freshness.js';
import { refuseHiddenRows } from './hidden-rows.js';
import { readLake } from './lake-reading.js';
import { inStage, prepare, type Build } from './materializations/build.js';
import { buildExport } from './materializations/export.js';
import { buildIncremental } from './materializations/incremental.js';
import { materialize } from './materializations/materialize.js';
import { buildBatches } from './materializations/microbatch.js';
import { buildNativeTable } from './materializations/native-table.js';
import { replace } from './materializations/replace.js';
import { buildSeed } from './materializations/seed.js';
import { buildSnapshot } from './materializations/snapshot.js';
import { replaceWithQuery } from './materializations/table.js';
import type { NodeRun } from './node-run.js';
import { runUnitTest } from './unit-test.js';

/** Does the work for one node. `compiled` is its SQL, if that has been rendered already. */
export async function runStep(step: NodeRun, work: Work, compiled?: SourceText): Promise<Outcome> {
  await refuseHiddenRows(step, work);
  switch (work.action) {
    case 'none':
      return { status: 'no-op' };
    case 'refused':
      throw work.error;
    case 'external':
      return declareExternal(step, work);
    case 'freshness':
      return checkFreshness(step);
    case 'unit test':
      return runUnitTest(step);
    case 'test':
      return runDataTest(step, work, compiled ?? (await step.compile()));
    case 'custom':
      return runCustom(step, work, runStep);
    case 'seed':
      return buildSeed(step, work.spec);
    default: {
      if (work.action === 'incremental' && work.batching) return buildBatches(step, work, work.batching);
      const sql = compiled ?? (await step.compile());
      return materialize(step.withSql(sql), work.spec, typeBuiltBy(work), (build) =>
        locatingFaults(step.node, sql, () => write(build, work, sql.text)),
      );
    }
  }
}

function write(build: Build, work: RelationWork, select: string): Promise<number | undefined> {
  switch (work.action) {
    case 'incremental':
      return buildIncremental(build, work, select);
    case 'snapshot':
      return buildSnapshot(build, work, select);
    case 'export':
      return buildExport(build, work.files, select);
    case 'function':
      return build.session.execute(build.dialect.createTableFunction?.(build.target, work.parameters, select) ?? '');
    default:
      return replaceWithQuery(build, typeBuiltBy(work) ?? 'table', select);
  }
}

async function declareExternal(
  step: NodeRun,
  { select, native }: Extract<Work, { action: 'external' }>,
): Promise<Outcome> {
  const { node } = step;
  const build = await prepare(step);
  if (build.existing === 'table') {
    // Something else loaded it, and it may be the only copy of its rows.
    const message = `A table stands where the external table ${displayName(node)} would go, so it is read instead of the files.`;
    const remedy = 'Drop the table to read the files.';
    return step.warning(formatDiagnostic({ message, location: locationOf(node), remedy }));
  }
  const reading = await readLake(step);
  await reading?.prune();
  const made = native
    ? buildNativeTable(inStage(build), native)
    : replace(inStage(build), 'view', (name) =>
        build.session.query(build.dialect.createAs('view', name, reading?.select ?? select)),
      );
  await made.catch((error: unknown) => {
    if (!(error instanceof TerraceError)) throw error;
    const remedy = "Check the source's 'location' and each 'data_type', and that its files are there.";
    throw new TerraceError('database', error.message, {
      location: locationOf(node),
      remedy: (native && error.remedy) ?? remedy,
    });
  });
  await step.access.catalog.record(build.session, build.target, native ? 'external_table' : 'view');
  return { status: 'success' };
}
