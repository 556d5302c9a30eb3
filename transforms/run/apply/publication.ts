import type { ApplyPlan, Intent } from '../../plan/apply/apply-plan.js';
import { entryKey, isRelationEntry, storedName, type Entry, type RelationEntry } from '../../plan/apply/entries.js';
import { schemaKey } from '../../compile/sql-relations.js';
import type { DescribedRelation, RelationName, RelationType, Session } from '../../warehouses/warehouse.js';
import { columnsIn } from '../materializations/named-columns.js';
import { scratchName } from '../materializations/scratch.js';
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
  const described = new Map<string, DescribedRelation[]>();
  const describe = async (name: RelationName): Promise<DescribedRelation | undefined> => {
    const key = schemaKey(warehouse, name);
    if (!described.has(key)) described.set(key, await session.describeSchema(name));
    const { identity } = warehouse.dialect;
    return described.get(key)?.find((each) => identity(each.name) === identity(name.identifier));
  };

  const publications: Publication[] = [];
  for (const [node, intent] of plan.intents) {
    const entry = entries.get(node);
    if (!isRelationEntry(entry)) continue;
    const own = stage.claim(node, intent.node.relation);
    const pointer = intent.pointer && stage.find(intent.pointer.name);
    for (const staged of pointer?.state === 'view' ? [own, pointer] : [own]) {
      const { live, before, last } = staged;
      const shape = await shapeOf(stage, staged, session);
      const documented = staged === own ? documentation(intent, entry) : { before: [], now: [] };
      const columns = (): Promise<string[]> =>
        session
          .listColumns(staged.state === 'untouched' ? live : staged.aside)
          .then((found) => found.map(({ name }) => name));
      const comments = await keptComments(stage, staged, shape, await describe(live), documented, columns);
      const after = [...comments, ...missingIndexes(stage, staged === own ? intent : undefined), ...staged.after];
      const recorded = staged === own ? entry : pointerEntry(stage, entry, live);
      publications.push({ node, live, shape, before, after, last, key: entryKey(warehouse, live), entry: recorded });
    }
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

interface Documented {
  readonly before: readonly string[];
  readonly now: readonly string[];
}

function documentation({ before }: Intent, { documented }: RelationEntry): Documented {
  return { before: isRelationEntry(before) ? before.documented : [], now: documented };
}

/** A comment that someone else wrote is put back on a replaced relation. One that the project no longer gives is removed. */
async function keptComments(
  { warehouse: { dialect } }: Stage,
  { live, state }: Staged,
  { kind }: Shape,
  published: DescribedRelation | undefined,
  documented: Documented,
  listColumns: () => Promise<string[]>,
): Promise<string[]> {
  const all = published ? [{ name: '', comment: published.comment }, ...published.columns] : [];
  const among = (names: readonly string[], name: string): boolean =>
    names.some((each) => dialect.identity(each) === dialect.identity(name));
  const isReplaced = kind === 'copy' || kind === 'define';
  const wanted = all.filter(
    ({ name, comment }) =>
      comment !== null && !among(documented.now, name) && among(documented.before, name) !== isReplaced,
  );
  if (wanted.length === 0 || kind === 'drop') return [];
  const columns = ['', ...(await listColumns())];
  const type = state === 'view' || (state === 'untouched' && published?.type === 'VIEW') ? 'view' : 'table';
  return wanted
    .filter(({ name }) => among(columns, name))
    .map(({ name, comment }) => dialect.comment(type, live, name || undefined, isReplaced ? comment : null));
}

/** A renamed model is copied and extended, and so never comes to the step that makes its indexes. */
function missingIndexes({ warehouse: { dialect } }: Stage, intent: Intent | undefined): string[] {
  const indexes = intent?.carried && 'spec' in intent.work ? intent.work.spec.indexes : [];
  return indexes.flatMap((index) =>
    intent ? [dialect.createIndex(intent.node.relation, index, scratchName('index'))] : [],
  );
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
