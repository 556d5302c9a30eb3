import { columnsIn } from '../../warehouses/columns.js';
import type { Column } from '../../warehouses/warehouse.js';
import type { Assessment } from './assessment.js';
import type { Change } from './change.js';
import type { ColumnForecast } from './column-forecast.js';
import { isRelationEntry } from './entries.js';
import { broken, columnBreaks, hasNewVersion, promiseOf } from './promises.js';
import type { Scene } from './scene.js';

interface Review extends Pick<Change, 'reasons' | 'breaking' | 'refusals'> {
  /** The columns that the build must still be seen to keep. */
  readonly promised: readonly Column[];
}

const NOTHING: Review = { reasons: [], breaking: [], refusals: [], promised: [] };

/** What only a snapshot's table has, unless a model selects it from one. */
const SNAPSHOT_COLUMN = 'dbt_scd_id';

/** What would be lost with the columns that a node's relation has now. */
export async function reviewColumns(scene: Scene, assessment: Assessment, forecast: ColumnForecast): Promise<Review> {
  const { node, work, change, before } = assessment;
  const { session, consents, warehouse } = scene;
  const { dialect } = warehouse;
  const earlier = isRelationEntry(before) ? before : undefined;
  const isSuperseded = earlier !== undefined && earlier.node !== node.id && hasNewVersion(scene, earlier);
  const isPromised = (earlier ? earlier.promise : promiseOf(node)) !== undefined && !isSuperseded;
  const syncs =
    change.action === 'extend' && work.action === 'incremental' && work.onSchemaChange === 'sync_all_columns';
  const replacesStranger =
    change.action === 'rebuild' && !earlier && (await scene.standing(node.relation)).type === 'table';
  if (!isPromised && !syncs && !replacesStranger) return NOTHING;

  // A view whose parent is gone cannot be described, but the catalog still has its columns.
  const present = await (isPromised
    ? session.listColumns(node.relation)
    : columnsIn({ session, dialect }, node.relation));
  const hasVersions = (columns: readonly Column[]): boolean =>
    columns.some(({ name }) => name.toLowerCase() === SNAPSHOT_COLUMN);
  if (present.length === 0 || (!isPromised && !syncs && !hasVersions(present))) return NOTHING;
  const coming = await forecast.of(assessment);
  const changes = coming ? columnBreaks(dialect, present, coming) : [];

  const { breaking, refusals } = broken(consents, change, isPromised ? changes : []);
  const isUnknown = isPromised && !coming;
  const message = `${change.relation ?? ''} holds the history of a snapshot, and would be replaced by the ${change.kind} ${change.name}.`;
  const losesSnapshot = replacesStranger && coming !== undefined && hasVersions(present) && !hasVersions(coming);
  return {
    reasons: [
      ...(syncs ? changes.map((how) => `with sync_all_columns, ${how} in all its rows`) : []),
      ...(isUnknown ? ['its columns are checked for breaking changes once it is built'] : []),
    ],
    breaking,
    refusals: [
      ...refusals,
      ...(losesSnapshot ? consents.refusals('allowDataLoss', change, message, "Give it another 'alias'") : []),
    ],
    promised:
      !isPromised || ((isUnknown || breaking.length > 0) && consents.covers('allowBreaking', change)) ? [] : present,
  };
}
