import path from 'node:path';
import type { WarehouseAccess } from '../compile/adapter-queries.js';
import type { ParsedProject } from '../compile/parse.js';
import { TerraceError } from '../diagnostics/error.js';
import { readArtifact } from '../graph/artifact-file.js';
import { isEphemeral, isRefable, nodeById, type Node } from '../project/manifest.js';
import { dbtSwitch, dbtVariable, type ProjectOptions } from '../project/settings/options.js';
import type { RelationName } from '../warehouses/warehouse.js';

export interface DeferOptions extends ProjectOptions {
  /**
   * Whether a `ref` to a node that is neither selected nor built here points where an earlier manifest built it.
   * @default - `DBT_DEFER`, or false
   */
  readonly defer?: boolean | undefined;
  /**
   * Whether it points there even if the node is built here.
   * @default - `DBT_FAVOR_STATE`, or false
   */
  readonly favorState?: boolean | undefined;
  /**
   * The folder of that manifest.
   * @default - `DBT_DEFER_STATE`, or `state`
   */
  readonly deferState?: string | undefined;
  /**
   * A folder with the artifacts of an earlier run, by dbt or Terrace.
   * @default - `DBT_STATE`
   */
  readonly state?: string | undefined;
}

/** Where `ref` points under `--defer`. Undefined without it. */
export async function deferringLocator(
  { project, graph }: ParsedProject,
  options: DeferOptions,
  selected: readonly string[],
  access: WarehouseAccess,
): Promise<((node: Node) => RelationName) | undefined> {
  const { env } = project.invocation;
  if (!(options.defer ?? dbtSwitch(env, 'DEFER'))) return undefined;
  const folder = options.deferState ?? dbtVariable(env, 'DEFER_STATE') ?? options.state ?? dbtVariable(env, 'STATE');
  const remedy = 'Give --state the target folder of a run against production.';
  if (folder === undefined) throw new TerraceError('usage', '--defer needs a manifest to defer to.', { remedy });

  const { z } = await import('zod');
  const built = z.object({
    database: z.string().nullish(),
    schema: z.string(),
    alias: z.string(),
    config: z.object({ materialized: z.string().optional() }),
  });
  const { nodes } = readArtifact(
    path.resolve(project.directory, folder),
    'manifest.json',
    z.object({ nodes: z.record(z.string(), built) }),
    remedy,
  );
  const favors = options.favorState ?? dbtSwitch(env, 'FAVOR_STATE');
  const own = new Set(selected);
  const deferred = new Map<string, RelationName>();
  for (const [id, { database, schema, alias, config }] of Object.entries(nodes)) {
    if (own.has(id) || !graph.manifest.nodes.has(id) || config.materialized === 'ephemeral') continue;
    const node = nodeById(graph.manifest, id);
    if (!isRefable(node) || isEphemeral(node)) continue;
    if (favors || !(await access.catalog.typeOf(await access.session(), node.relation)))
      deferred.set(id, { ...node.relation, database: database ?? '', schema, identifier: alias });
  }
  return (node) => deferred.get(node.id) ?? node.relation;
}
