import type { ApplyPlan } from '../../plan/apply/apply-plan.js';
import { entryKey, isRelationEntry, storedName, type Entry, type RelationEntry } from '../../plan/apply/entries.js';
import { columnsIn } from '../../warehouses/columns.js';
import type { RelationName, RelationType, Session } from '../../warehouses/warehouse.js';
import { Comments, type Documented } from './comments.js';
import { sameDefaults } from './copies.js';
import type { Stage, Staged } from './stage.js';

/** How a relation gets its new rows or definition. */
export type Shape =
  | { readonly kind: 'copy'; readonly from: RelationName; readonly constraints: readonly string[] | undefined }
  | { readonly kind: 'define'; readonly type: 'view' | 'function'; readonly statement: string }
  /** The table stays. It is given the columns of `like`, and then the statements run. */
  | { readonly kind: 'change'; readonly like: RelationName; readonly statements: readonly string[] }
  | { readonly kind: 'drop'; readonly type: RelationType | undefined }
  | { readonly kind: 'none' };

/** All that is done to one published relation. It is plain data, because a journal stores it. */
export interface Publication extends Pick<Staged, 'live' | 'before' | 'after' | 'last'> {
  /** Undefined for what has left the project. */
  readonly node: string | undefined;
  readonly shape: Shape;
  readonly key: string;
  /** What the ledger has once it is done. */
  readonly entry: RelationEntry | undefined;
}

/** Parents come before their children, and drops last. `entries` are what the nodes were built from, by id. */
export async function publicationsOf(
  stage: Stage,
  plan: ApplyPlan,
  entries: ReadonlyMap<string, Entry>,
  session: Session,
): Promise<Publication[]> {
  const { warehouse } = stage;
  const comments = new Comments(warehouse, session);
  const publicationOf = async (staged: Staged, entry: RelationEntry, documented: Documented): Promise<Publication> => {
    const { node, live, before, last } = staged;
    const shape = await shapeOf(stage, staged, session);
    const hasDefaults = staged.isAltered && staged.state === 'table';
    const defaults = hasDefaults ? await sameDefaults(session, warehouse.dialect, staged.aside, live) : [];
    const kept = await comments.statementsFor(staged, shape.kind === 'copy' || shape.kind === 'define', documented);
    return {
      node,
      live,
      shape,
      before,
      after: [...defaults, ...kept, ...staged.after],
      last,
      key: entryKey(warehouse, live),
      entry,
    };
  };

  const publications: Publication[] = [];
  for (const [id, { node, before, pointer }] of plan.intents) {
    const entry = entries.get(id);
    if (!isRelationEntry(entry)) continue;
    const documented = { before: isRelationEntry(before) ? before.documented : [], now: entry.documented };
    publications.push(await publicationOf(stage.claim(id, node.relation), entry, documented));
    const view = pointer && stage.find(pointer.name);
    if (view?.state === 'view')
      publications.push(await publicationOf(view, pointerEntry(stage, entry, view.live), { before: [], now: [] }));
  }
  const none = { node: undefined, entry: undefined, before: [], after: [], last: [] };
  return [
    ...publications,
    ...plan.drops.map(({ key, name, type }): Publication => ({
      ...none,
      key,
      live: name,
      shape: { kind: 'drop', type },
    })),
  ];
}

async function shapeOf({ warehouse: { dialect } }: Stage, staged: Staged, session: Session): Promise<Shape> {
  const { state, live, aside, slice, definition, constraints } = staged;
  if (state === 'dropped') return { kind: 'drop', type: undefined };
  if (state === 'overlay' && slice) return { kind: 'change', like: slice.table, statements: slice.statements };
  if ((state === 'view' || state === 'function') && definition !== undefined)
    return { kind: 'define', type: state, statement: definition };
  if (state !== 'table') return { kind: 'none' };
  if (!staged.isCopy) return { kind: 'copy', from: aside, constraints };
  const columns = (await columnsIn({ session, dialect }, aside)).map(({ name }) => name);
  const refill = {
    target: live,
    source: dialect.relation(aside),
    columns,
    uniqueKey: [],
    predicates: [],
    nullsMatch: false,
  };
  return { kind: 'change', like: aside, statements: [dialect.deleteMatching(refill), dialect.insert(refill)] };
}

function pointerEntry({ warehouse }: Stage, entry: RelationEntry, name: RelationName): RelationEntry {
  return {
    ...entry,
    relation: storedName(warehouse, name),
    materialized: 'pointer',
    keepsHistory: false,
    sql: '',
    documented: [],
  };
}
