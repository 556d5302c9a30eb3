import { isView, nodeById, type Node } from '../../project/manifest.js';
import { columnsIn } from '../../warehouses/columns.js';
import type { RelationName } from '../../warehouses/warehouse.js';
import type { Plan, Step } from '../plan.js';
import { workFor, type Work } from '../work.js';
import { assess, type Assessment } from './assessment.js';
import { isStep, shownName } from './change.js';
import { entryKey, isRelationEntry } from './entries.js';
import { HookWrites } from './hook-writes.js';
import type { Leaver } from './leavers.js';
import { Recipes } from './recipes.js';
import { inputsOf, isSeenThrough, type Scene } from './scene.js';
import { Versions } from './versions.js';

/** The view under a versioned model's plain name. */
export interface Pointer {
  readonly key: string;
  readonly name: RelationName;
  readonly isMade: boolean;
  /** Whether it takes the place of a table that the plan drops. */
  readonly replacesTable: boolean;
}

export interface Assessed {
  readonly hookWrites: HookWrites;
  readonly assessments: ReadonlyMap<string, Assessment>;
  readonly pointers: ReadonlyMap<string, Pointer>;
  /** For external sources in whose place a table stands. Their steps only warn of it. */
  readonly tables: readonly Step[];
}

/** Goes through the graph, parents first. `isDropped` tells by its key whether a leaver's name will be free. */
export async function assessAll(
  scene: Scene,
  build: Plan,
  leavers: readonly Leaver[],
  isDropped: (key: string) => boolean,
): Promise<Assessed> {
  const { graph, project } = scene;
  const versions = new Versions(scene);
  const assessor = { ...scene, leavers, versions, recipes: new Recipes(scene) };
  const selected = new Map(build.steps.map(({ id, work }) => [id, work]));
  const hookWrites = await HookWrites.among(scene, selected.keys());
  const promised = [...scene.entries.values()]
    .filter((entry) => isRelationEntry(entry) && entry.promise && entry.materialized === 'view')
    .flatMap(({ node }) => graph.manifest.nodes.get(node) ?? [])
    .filter(isView)
    .map(({ id }) => id);
  const seenThrough = new Set([...promised, ...viewsAbove(scene, [...selected.keys(), ...promised])]);
  const [assessments, pointers] = [new Map<string, Assessment>(), new Map<string, Pointer>()];
  const tables: Step[] = [];
  for (const id of graph.order) {
    const node = nodeById(graph.manifest, id);
    // Without a staged twin it would show old rows to what is selected below it, and hide a break from the check.
    const liesBetween =
      !selected.has(id) && seenThrough.has(id) && inputsOf(scene, node).some((input) => versions.isRunning(input.id));
    const work = liesBetween ? workFor(node, project, {}) : selected.get(id);
    if (!work) continue;
    if (work.action === 'external' && (await scene.standing(node.relation)).type === 'table') {
      tables.push({ id, work, after: [] });
      continue;
    }
    const pointer = await pointerOf(scene, node, work, isDropped);
    const assessment = await assess(assessor, node, work, [
      ...(liesBetween ? ['it is not selected, but a selected or promised node shows its rows'] : []),
      ...hookWrites.writersOf(id).map((name) => `a hook of ${name} writes to it`),
      ...((await readsOwnFiles(scene, node, work)) && !(await canBeRead(scene, node))
        ? ['its files cannot be read']
        : []),
      ...(pointer && !pointer.isMade ? [`${shownName(pointer.name)} is to point at it`] : []),
    ]);
    assessments.set(id, assessment);
    if (pointer) pointers.set(id, pointer);
    versions.settle(id, isStep(assessment.change));
  }
  return { assessments, pointers, tables, hookWrites };
}

/** Whether its view reads files that an apply wrote: a model's, or clean copies of a lake's. */
async function readsOwnFiles(scene: Scene, node: Node, work: Work): Promise<boolean> {
  if (work.action !== 'external' || work.native) return work.action === 'export';
  return (await scene.standing(node.relation)).entry?.inputs[node.id] !== undefined;
}

function canBeRead({ session, warehouse }: Scene, { relation }: Node): Promise<boolean> {
  return columnsIn({ session, dialect: warehouse.dialect }, relation).then(
    () => true,
    () => false,
  );
}

/** The views that these nodes read, directly or through other views. */
function viewsAbove({ graph }: Scene, ids: Iterable<string>): Set<string> {
  const reached = new Set(ids);
  const views = new Set<string>();
  for (const id of reached) {
    for (const parent of graph.parentsOf(id).map((each) => nodeById(graph.manifest, each))) {
      if (isView(parent)) views.add(parent.id);
      if (isView(parent) || isSeenThrough(parent)) reached.add(parent.id);
    }
  }
  return views;
}

async function pointerOf(
  scene: Scene,
  node: Node,
  work: Work,
  isDropped: (key: string) => boolean,
): Promise<Pointer | undefined> {
  const { compiler, access, warehouse } = scene;
  const name = 'spec' in work && work.spec.pointer ? await compiler.pointerOf(node, access) : undefined;
  if (!name) return undefined;
  const key = entryKey(warehouse, name);
  const { type, entry } = await scene.standing(name);
  if (type === 'table' && !isDropped(key)) return undefined;
  return { key, name, isMade: type === 'view' && entry?.node === node.id, replacesTable: type === 'table' };
}
