import { displayName, materializationOf, type Node } from '../../project/manifest.js';
import type { Work } from '../work.js';
import { shownName, type Refusal } from './change.js';
import type { Recipe, Standing } from './entries.js';
import type { Leaver } from './leavers.js';
import type { Scene } from './scene.js';

export interface HistoryFate {
  /** The table under the node's earlier name, whose rows it starts from. */
  readonly carried?: Leaver;
  /** Set when the table that stands under its name is not to be added to. */
  readonly startsOver?: boolean;
  readonly refusals: readonly Refusal[];
}

/** Whether building a node would lose history, or leave it behind under another name. */
export function historyFate(
  { project, consents }: Scene,
  node: Node,
  work: Work,
  { entry, type }: Standing,
  recipe: Recipe,
  leavers: readonly Leaver[],
): HistoryFate {
  const subject = { id: node.id, name: displayName(node) };
  const materialized = materializationOf(node);
  const refreshes = node.kind === 'model' && (node.config.flag('full_refresh') ?? project.invocation.fullRefresh);

  if (entry?.keepsHistory && type === 'table' && entry.materialized !== materialized && node.kind !== 'source') {
    const adds = work.action === 'snapshot' || (work.action === 'incremental' && entry.materialized !== 'snapshot');
    if (adds) return { refusals: [] };
    if (refreshes && entry.materialized !== 'snapshot') return { startsOver: true, refusals: [] };
    const message = `${shownName(node.relation)} holds the history of the ${entry.materialized} ${entry.name}, and would be replaced by the ${materialized} ${subject.name}.`;
    return {
      startsOver: true,
      refusals: consents.refusals('allowDataLoss', subject, message, "Give it another 'alias'"),
    };
  }

  if ((work.action !== 'incremental' && work.action !== 'snapshot') || refreshes) return { refusals: [] };
  if (type !== undefined && !entry) return { refusals: [] };
  const isSame = (leaver: Leaver): boolean => leaver.entry.parts.sql === recipe.parts.sql;
  const [earlier] = leavers
    .filter(({ entry: left, type: stands, isVariant }) => left.keepsHistory && stands === 'table' && !isVariant)
    .filter((leaver) => leaver.entry.materialized === materialized && leaver.entry.builtAt > (entry?.builtAt ?? ''))
    .filter((leaver) => leaver.entry.node === node.id || isSame(leaver))
    .sort((a, b) => b.entry.builtAt.localeCompare(a.entry.builtAt));
  if (!earlier) return { refusals: [] };
  // With other SQL it could be other data altogether, such as another tenant's.
  if (type === undefined && isSame(earlier)) return { carried: earlier, refusals: [] };
  const [from, to] = [shownName(earlier.name), shownName(node.relation)];
  const message = `The history of ${subject.name} is in ${from}, and ${to} would ${type ? 'go on' : 'start'} without it.`;
  const instead = type
    ? `Drop ${to} to have it copied`
    : `Apply the new name before the new SQL, rename the table to ${to}`;
  return { refusals: consents.refusals('allowDataLoss', subject, message, instead) };
}
