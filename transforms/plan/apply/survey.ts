import type { WarehouseAccess } from '../../compile/adapter-queries.js';
import type { Compiler, Variation } from '../../compile/compiler.js';
import { batchValue } from '../../compile/values/batch.js';
import { TerraceError } from '../../diagnostics/error.js';
import { variadicFn } from '../../jinja/index.js';
import { materializationOf, type Node } from '../../project/manifest.js';
import type { Hook } from '../../project/settings/hooks.js';
import type { Catalog } from '../../warehouses/catalog.js';
import { ForwardingSession } from '../../warehouses/forwarding-session.js';
import type { Session } from '../../warehouses/warehouse.js';

/** What rendering a template gives, short of running any SQL for it. */
export interface Survey {
  /** An incremental model has two: for its first run, and for the others. Undefined if it could not be finished. */
  readonly texts: readonly string[] | undefined;
  /** Whether it asked which relations or columns there are. */
  readonly hasLooked?: boolean;
  /** The statement at which it stopped. */
  readonly wanted?: string;
  /** A fault that the run would meet too. */
  readonly error?: TerraceError;
}

export interface Surveyor {
  readonly compiler: Compiler;
  readonly session: Session;
  readonly catalog: Catalog;
}

class WantsToRun extends Error {
  constructor(readonly sql: string) {
    super('A template ran SQL while it was surveyed.');
  }
}

/** It tells which relations and columns there are, and runs nothing. */
class CatalogOnly extends ForwardingSession {
  query(sql: string): Promise<never> {
    return Promise.reject(new WantsToRun(sql));
  }
}

const EPOCH = { start: new Date(0), end: new Date(0) };

export function surveyNode(surveyor: Surveyor, node: Node): Promise<Survey> {
  const ways = materializationOf(node) === 'incremental' ? [false, true] : [false];
  return survey(surveyor, async (access) => {
    const texts: string[] = [];
    for (const adding of ways) texts.push(await surveyor.compiler.query(node, access, variationOf(node, adding)));
    return texts;
  });
}

/** `adding` is what `is_incremental()` gives. */
export function surveyHook(surveyor: Surveyor, node: Node, hook: Hook, adding: boolean): Promise<Survey> {
  return survey(surveyor, async (access) => [
    await surveyor.compiler.hook(node, hook, access, variationOf(node, adding)),
  ]);
}

function variationOf(node: Node, adding: boolean): Variation {
  if (materializationOf(node) !== 'incremental') return {};
  const answers = Object.entries({ is_incremental: adding, should_full_refresh: false });
  const macros = new Map(answers.map(([name, answer]) => [name, variadicFn(name, () => answer)]));
  const isBatched = node.config.get('incremental_strategy') === 'microbatch';
  return { macros, ...(isBatched && { batch: EPOCH, model: { batch: batchValue('19700101', EPOCH) } }) };
}

async function survey(
  { session, catalog }: Surveyor,
  render: (access: WarehouseAccess) => Promise<string[]>,
): Promise<Survey> {
  const looked = new Set<Session>();
  const lend = (): Promise<Session> => {
    looked.add(session);
    return Promise.resolve(new CatalogOnly(session));
  };
  try {
    const texts = await render({ session: lend, catalog });
    return { texts, hasLooked: looked.size > 0 };
  } catch (error) {
    if (error instanceof WantsToRun) return { texts: undefined, wanted: error.sql };
    if (!(error instanceof TerraceError)) throw error;
    // What it asked about may be there by the time that it runs.
    return looked.size > 0 ? { texts: undefined } : { texts: undefined, error };
  }
}
