import { effectsOf, type Effect } from '../../compile/sql-effects.js';
import type { Column, RelationName, RelationType } from '../../warehouses/warehouse.js';
import { reachesEveryRow } from '../incremental-work.js';
import { orderSteps } from '../ordering.js';
import type { Plan } from '../plan.js';
import { assessAll, type Pointer } from './assess-all.js';
import type { Assessment } from './assessment.js';
import { isStep, type Change } from './change.js';
import { ColumnForecast } from './column-forecast.js';
import { isRelationEntry, type Entry, type EntryChanges } from './entries.js';
import { placeOf, reachesOut, timeHooks } from './hook-timing.js';
import { fateOf, findLeavers, keptForReaders, type Leaver } from './leavers.js';
import { broken, columnBreaks, hasNewVersion, promiseOf } from './promises.js';
import { inputsOf, observe, type Given, type Scene } from './scene.js';

/** How one node is to be run and published. */
export interface Intent extends Assessment {
  readonly deferredHooks: number;
  readonly pointer: Pointer | undefined;
  /** The columns that it must keep. Only its build can tell for certain whether it does. */
  readonly promised: readonly Column[];
}

export interface Drop {
  readonly key: string;
  readonly name: RelationName;
  readonly type: RelationType;
}

/** All that an apply will do. `changes` is what is printed, and the rest is how it is done. */
export interface ApplyPlan {
  readonly changes: readonly Change[];
  readonly run: Plan;
  /** By id, in the order of the graph. Nodes that are left alone have none. */
  readonly intents: ReadonlyMap<string, Intent>;
  readonly drops: readonly Drop[];
  /** What changes in the ledger though nothing does in the warehouse. */
  readonly bookkeeping: EntryChanges;
  /** What cannot be staged, and belongs to no node. */
  readonly unstaged: readonly string[];
}

/** Narrows a build to what has changed. It only reads. With `isWhole`, it also drops what has left the project. */
export async function planApply(given: Given, build: Plan, isWhole: boolean): Promise<ApplyPlan> {
  const scene = await observe(given);
  const found = await findLeavers(scene);
  const fates = new Map(
    (isWhole ? found : []).filter(({ type }) => type).map((leaver) => [leaver.key, fateOf(scene, leaver)]),
  );
  const { assessments, pointers, tables } = await assessAll(
    scene,
    build,
    found,
    (key) => fates.get(key)?.action === 'drop',
  );
  const forecast = new ColumnForecast(scene, assessments);

  const intents = new Map<string, Intent>();
  const bookkeeping = new Map<string, Entry | undefined>();
  const changes: Change[] = [];
  for (const [id, assessment] of assessments) {
    const { key, before, after, change } = assessment;
    if (change.action !== 'leave')
      intents.set(id, await intend(scene, assessment, assessments, forecast, pointers.get(id)));
    else if (JSON.stringify(before) !== JSON.stringify(after)) bookkeeping.set(key, after);
    changes.push(intents.get(id)?.change ?? change);
  }

  const pointed = new Set([...pointers.values()].map(({ key }) => key));
  const isUnexamined = ({ entry }: Leaver): boolean =>
    entry.materialized === 'pointer' && scene.graph.manifest.nodes.has(entry.node) && !assessments.has(entry.node);
  const drops: Drop[] = [];
  for (const leaver of isWhole ? found : []) {
    const { key, name, type } = leaver;
    const fate = keptForReaders(scene, leaver, fates.get(key), pointed.has(key) ? [] : assessments.values());
    if (isUnexamined(leaver) || (pointed.has(key) && type !== 'table')) continue;
    if (fate) changes.push(fate);
    if (pointed.has(key)) continue;
    if (!type) bookkeeping.set(key, undefined);
    else if (fate?.action === 'drop') drops.push({ key, name, type });
  }
  for (const [key, entry] of isWhole ? scene.entries : []) {
    if (!isRelationEntry(entry) && entry.owner === scene.owner && !scene.graph.manifest.nodes.has(key))
      bookkeeping.set(key, undefined);
  }

  const running = [...intents.values()].filter(({ change }) => isStep(change));
  const after = orderSteps(scene.graph, new Set(running.map(({ node }) => node.id)), true);
  const steps = running.map(({ node: { id }, work }) => ({ id, work, after: [...(after.get(id) ?? [])] }));
  return {
    changes,
    run: { ...build, steps: [...tables, ...steps] },
    intents,
    drops,
    bookkeeping,
    unstaged: projectHooks(scene, build),
  };
}

async function intend(
  scene: Scene,
  assessment: Assessment,
  all: ReadonlyMap<string, Assessment>,
  forecast: ColumnForecast,
  pointer: Pointer | undefined,
): Promise<Intent> {
  const { node, change, hooks, before } = assessment;
  if (!isStep(change)) return { ...assessment, deferredHooks: 0, pointer, promised: [] };
  const timing = timeHooks(scene, node, hooks, {
    extending: change.action === 'extend',
    isAwaited: (effect) => isAwaited(scene, assessment, all, effect),
  });

  const earlier = isRelationEntry(before) ? before : undefined;
  const isSuperseded = earlier !== undefined && earlier.node !== node.id && hasNewVersion(scene, earlier);
  const isPromised = (earlier ? earlier.promise : promiseOf(node)) !== undefined && !isSuperseded;
  const promised = isPromised ? await scene.session.listColumns(node.relation) : [];
  const columns = promised.length > 0 ? await forecast.of(assessment) : undefined;
  const { breaking, refusals } = broken(
    scene.consents,
    change,
    columns ? columnBreaks(scene.warehouse.dialect, promised, columns) : [],
  );
  const isUnknown = promised.length > 0 && !columns;
  return {
    ...assessment,
    change: {
      ...change,
      reasons: [
        ...change.reasons,
        ...(isUnknown ? ['its columns are checked for breaking changes once it is built'] : []),
      ],
      breaking,
      refusals: [...change.refusals, ...refusals],
      unstaged: [...unstagedWork(assessment), ...timing.unstaged],
    },
    deferredHooks: timing.deferred,
    pointer,
    promised: (isUnknown || breaking.length > 0) && scene.consents.covers('allowBreaking', change) ? [] : promised,
  };
}

/** Whether a node downstream could read what a statement writes. */
function isAwaited(
  scene: Scene,
  { node }: Assessment,
  all: ReadonlyMap<string, Assessment>,
  { target }: Effect,
): boolean {
  const written = target?.parts.at(-1)?.toLowerCase();
  return [...scene.graph.descendantsOf([node.id])].some((id) => {
    const below = all.get(id);
    if (!below || !isStep(below.change)) return false;
    return (
      below.roams ||
      inputsOf(scene, below.node).some(
        (input) =>
          input.kind === 'source' &&
          (written === undefined
            ? (scene.compiler.relationOf(input).traits.external ?? input.external)
            : input.relation.identifier.toLowerCase() === written),
      )
    );
  });
}

function unstagedWork({ node, work, survey, change }: Assessment): string[] {
  const notes: string[] = [];
  if (effectsOf(survey.wanted ?? '').some(reachesOut))
    notes.push('its template writes to the warehouse, which takes effect at once');
  if (work.action === 'custom')
    notes.push(`what the materialization ${work.macro} writes by itself takes effect at once`);
  if (work.action === 'export')
    notes.push('its files are written while publishing, and a failure then does not undo that');
  if (work.action === 'test' && work.storeAs)
    notes.push('its failing rows are stored at once, so that they outlast a failure');
  if (work.action === 'incremental' && change.action === 'extend' && reachesEveryRow(work, node.relation))
    notes.push('its strategy could change any row, so all of the table is copied to the stage');
  return notes;
}

function projectHooks({ graph }: Scene, { onStart, onEnd }: Plan): string[] {
  return [...onStart, ...onEnd].flatMap((id) => {
    const node = graph.manifest.nodes.get(id);
    if (node?.kind !== 'operation') return [];
    const when =
      node.when === 'on-run-start' ? 'first, and what it changes is planned for afresh' : 'last, after any publishing';
    return [`the ${node.when} hook at ${placeOf(node.hook)} runs ${when}`];
  });
}
