import { TerraceError } from '../diagnostics/error.js';
import { fn, repr, runAsync, type Task, type Value } from '../jinja/index.js';
import {
  isEphemeral,
  materializationOf,
  type Manifest,
  type ModelNode,
  type Node,
  type Reference,
} from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { allHooksOf, type Hook } from '../project/settings/hooks.js';
import type { Members } from '../project/templates/base-context.js';
import { renderString } from '../project/templates/yaml-templates.js';
import { Catalog } from '../warehouses/catalog.js';
import type { Dialect } from '../warehouses/dialect.js';
import type { RelationName } from '../warehouses/warehouse.js';
import type { WarehouseAccess } from './adapter.js';
import { NodeContext } from './context.js';
import { guarded, renderNode, requireSql } from './render.js';
import { prependCtes, withoutFinalSemicolon } from './sql-text.js';
import { graphDict } from './values/node-dict.js';
import { Relation } from './values/relation.js';

/** Where a node's relation is to be found. It is an input, so that the same project can be built somewhere else. */
export type RelationLocator = (node: Node) => RelationName;

interface Rendered {
  readonly sql: string;
  /** The ephemeral models that the SQL reads, each after those that it reads itself. */
  readonly ctes: ReadonlyMap<string, string>;
}

const cteName = (node: Node): string => `__dbt__cte__${node.relation.identifier}`;

/** Turns nodes into SQL that can run. */
export class Compiler {
  private readonly ephemerals = new Map<string, Rendered>();
  private graph: Value | undefined;

  constructor(
    private readonly project: Project,
    private readonly manifest: Manifest,
    readonly locate: RelationLocator = (node) => node.relation,
  ) {}

  /** The query of a model or test, with the ephemeral models that it reads written into it. */
  async query(node: Node, access: WarehouseAccess): Promise<string> {
    const { sql, ctes } = await runAsync(this.render(node, access));
    return prependCtes(sql, ctes);
  }

  hook(node: Node, hook: Hook, access: WarehouseAccess, extra: Members = {}): Promise<string> {
    const context = this.contextFor(node, access, new Set(), extra);
    return runAsync(guarded(node, renderString(hook.sql, context, hook.at)));
  }

  /**
   * Renders a node and its hooks as a run would, each up to the first thing that it asks the warehouse.
   * What this throws, the run would throw too. An incremental model is rendered both ways.
   */
  tryOut(node: Node): void {
    const access = { session: () => new Promise<never>(() => undefined), catalog: new Catalog(this.dialect) };
    const hooks = allHooksOf(node.config);
    for (const adding of materializationOf(node) === 'incremental' ? [false, true] : [false]) {
      const extra = { is_incremental: fn('is_incremental', [], () => adding) };
      const context = (): NodeContext => this.contextFor(node, access, new Set(), extra);
      const rendering = renderNode(node, context()).next();
      if (rendering.done && !isEphemeral(node)) requireSql(node, rendering.value);
      for (const hook of hooks) guarded(node, renderString(hook.sql, context(), hook.at)).next();
    }
  }

  private get dialect(): Dialect {
    return this.project.target.warehouse.dialect;
  }

  private *render(node: Node, access: WarehouseAccess): Task<Rendered> {
    const used = new Set<ModelNode>();
    const sql = withoutFinalSemicolon(yield* renderNode(node, this.contextFor(node, access, used, {})));
    const ctes = new Map<string, string>();
    for (const ephemeral of used) {
      const inner = this.ephemerals.get(ephemeral.id) ?? (yield* this.render(ephemeral, access));
      this.ephemerals.set(ephemeral.id, inner);
      for (const [name, body] of inner.ctes) ctes.set(name, body);
      ctes.set(cteName(ephemeral), inner.sql);
    }
    return { sql, ctes };
  }

  private contextFor(node: Node, access: WarehouseAccess, ephemerals: Set<ModelNode>, extra: Members): NodeContext {
    const { dialect } = this;
    return new NodeContext(this.project, node, {
      access,
      extra,
      self: new Relation(this.locate(node), dialect),
      graph: () => (this.graph ??= graphDict(this.manifest, dialect)),
      locate: (reference) => {
        const parent = this.manifest.resolve(reference, node.packageName);
        this.requireDeclared(node, parent, reference);
        if (!isEphemeral(parent)) return new Relation(this.locate(parent), dialect);
        ephemerals.add(parent);
        return Relation.cte(cteName(parent), dialect);
      },
    });
  }

  /** A `ref` that parsing did not see was not waited for, so its relation may be missing or stale. */
  private requireDeclared(node: Node, parent: Node, reference: Reference): void {
    const isScheduled = node.kind !== 'operation' && this.manifest.nodes.has(node.id);
    if (!isScheduled || reference.kind === 'source' || node.dependsOn.includes(parent.id)) return;
    throw new TerraceError(
      'template',
      `${node.name} refers to ${parent.name} only in a branch that parsing does not take.`,
      {
        remedy: `Add this line to the top of ${node.file.shownPath}: -- depends_on: {{ ref(${repr(parent.name)}) }}`,
      },
    );
  }
}
