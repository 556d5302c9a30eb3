import { TerraceError } from '../diagnostics/error.js';
import { fn, NO_KWARGS, repr, runAsync, str, type Task } from '../jinja/index.js';
import { externalLocationOf } from '../project/external-location.js';
import { isEphemeral, materializationOf, type Manifest, type ModelNode, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { Reference } from '../project/references.js';
import { allHooksOf, type Hook } from '../project/settings/hooks.js';
import type { Members } from '../project/templates/base-context.js';
import { renderString } from '../project/templates/yaml-templates.js';
import { Module } from '../project/values/module.js';
import { Catalog } from '../warehouses/catalog.js';
import type { Dialect, TimeRange } from '../warehouses/dialect.js';
import type { RelationName } from '../warehouses/warehouse.js';
import type { WarehouseAccess } from './adapter-queries.js';
import { NodeContext, type Additions } from './context.js';
import { guarded, renderNode, requireSql } from './render.js';
import { prependCtes, withoutEnding, withoutFinalSemicolon } from './sql-text.js';
import { TemplateGraph } from './template-graph.js';
import { batchValue } from './values/batch.js';
import { nodeDict } from './values/node-dict.js';
import { CTE_PREFIX, Relation } from './values/relation.js';

/** What is the same for every node of one command. */
export interface Setting {
  /** Where `ref` and `source` point. It is an input, so that the same project can be built somewhere else. */
  readonly locate?: ((node: Node) => RelationName) | undefined;
  /** The ids of the selected nodes. */
  readonly selected?: readonly string[];
  /** `--sample`: what has an `event_time` is read only within this. */
  readonly sample?: TimeRange | undefined;
}

/** What is particular to one rendering of a node. */
export interface Variation extends Additions {
  /** A microbatch: what has an `event_time` is read only within this. */
  readonly batch?: TimeRange;
  /** A unit test: the query that stands for a parent, or for the node's own table. */
  readonly standIn?: (node: Node) => string | undefined;
}

interface Rendered {
  readonly sql: string;
  /** The ephemeral models that the SQL reads, each after those that it reads itself. */
  readonly ctes: ReadonlyMap<string, string>;
}

const cteName = (node: Node): string =>
  CTE_PREFIX +
  (node.kind === 'source' ? `${node.sourceName}__${node.name}`.replace(/\W/g, '_') : node.relation.identifier);

/** Turns nodes into SQL that can run. */
export class Compiler {
  private readonly ephemerals = new Map<string, Rendered>();
  private readonly graph: TemplateGraph;

  constructor(
    private readonly project: Project,
    readonly manifest: Manifest,
    private readonly setting: Setting = {},
  ) {
    this.graph = new TemplateGraph(manifest, this.dialect);
  }

  /** The query of a model or test, with the ephemeral models that it reads written into it. */
  async query(node: Node, access: WarehouseAccess, variation: Variation = {}): Promise<string> {
    const { sql, ctes } = await runAsync(this.render(node, access, variation));
    return prependCtes(sql, ctes, this.dialect.syntax);
  }

  async hook(node: Node, hook: Hook, access: WarehouseAccess, variation: Variation = {}): Promise<string> {
    const sql = await runAsync(guarded(node, renderString(hook.sql, this.context(node, access, variation), hook.at)));
    // A source's is its `loaded_at_query`, which becomes a subquery.
    return node.kind === 'source' ? withoutEnding(sql, this.dialect.syntax) : sql;
  }

  /**
   * Renders a node and its hooks as a run would, each up to the first thing that it asks the warehouse.
   * What this throws, the run would throw too. An incremental model is rendered both ways.
   */
  tryOut(node: Node): void {
    const access = { session: () => new Promise<never>(() => undefined), catalog: new Catalog(this.dialect) };
    const hooks = allHooksOf(node.config);
    const { startedAt } = this.project.invocation;
    const isBatched = node.config.get('incremental_strategy') === 'microbatch';
    const model: Members = isBatched ? { batch: batchValue('19700101', { start: startedAt, end: startedAt }) } : {};
    for (const adding of materializationOf(node) === 'incremental' ? [false, true] : [false]) {
      const extra = { is_incremental: fn('is_incremental', [], () => adding) };
      const context = (): NodeContext => this.context(node, access, { extra, model });
      const rendering = renderNode(node, context()).next();
      if (rendering.done && !isEphemeral(node)) requireSql(node, rendering.value, this.dialect.syntax);
      for (const hook of hooks) guarded(node, renderString(hook.sql, context(), hook.at)).next();
    }
  }

  /** For the node's own query, `inlined` collects the nodes that it reads as common table expressions. */
  context(node: Node, access: WarehouseAccess, variation: Variation = {}, inlined?: Set<Node>): NodeContext {
    const { dialect } = this;
    const inline = (read: Node): Relation => {
      inlined?.add(read);
      return Relation.cte(cteName(read), dialect);
    };
    return new NodeContext(this.project, node, {
      ...variation,
      access,
      self: variation.standIn?.(node) === undefined ? this.relationOf(node) : inline(node),
      graph: () => this.graph.value,
      onMacro:
        inlined &&
        ((macro) => {
          this.graph.noteCall(node.id, macro);
        }),
      selected: this.setting.selected,
      locate: (reference) => {
        const parent = this.manifest.resolve(reference, node.packageName);
        if (parent.kind === 'metric') return new Module('metric', (key) => nodeDict(parent, dialect).get(key));
        this.requireDeclared(node, parent, reference);
        if (variation.standIn?.(parent) !== undefined) return inline(parent);
        const relation = isEphemeral(parent) ? inline(parent) : this.relationOf(parent);
        return parent.kind === 'function'
          ? relation
          : relation.with({ filters: this.filters(node, parent, variation) });
      },
    });
  }

  /** Where the view that points at a model's latest version goes. Undefined if that is the model's own place. */
  async pointerOf(node: Node, access: WarehouseAccess): Promise<RelationName | undefined> {
    const { macros, model } = this.context(node, access);
    const alias = node.config.mapping('latest_version_pointer').get('alias') ?? null;
    const call = macros.find('generate_latest_version_pointer_alias')?.call([alias, model], NO_KWARGS);
    const identifier = call ? str(await runAsync(guarded(node, call))).trim() : node.name;
    const isOwn = this.dialect.identity(identifier) === this.dialect.identity(node.relation.identifier);
    return isOwn ? undefined : { ...node.relation, identifier };
  }

  relationOf(node: Node): Relation {
    const external = node.kind === 'source' ? externalLocationOf(node, this.dialect) : undefined;
    return new Relation(this.setting.locate?.(node) ?? node.relation, this.dialect, { external });
  }

  private get dialect(): Dialect {
    return this.project.target.warehouse.dialect;
  }

  private filters(reader: Node, read: Node, { batch }: Variation): string[] {
    const isBuilt = reader.kind === 'model' || reader.kind === 'snapshot';
    const ranges = [batch, isBuilt ? this.setting.sample : undefined].filter((range) => range !== undefined);
    const column = ranges.length > 0 ? read.config.text('event_time') : undefined;
    return [
      ...(this.project.invocation.empty ? ['false'] : []),
      ...(column === undefined ? [] : ranges.map((range) => this.dialect.within(column, range))),
    ];
  }

  private *render(node: Node, access: WarehouseAccess, variation: Variation): Task<Rendered> {
    const inlined = new Set<Node>();
    const sql = withoutFinalSemicolon(
      yield* renderNode(node, this.context(node, access, variation, inlined)),
      this.dialect.syntax,
    );
    const ctes = new Map<string, string>();
    for (const read of inlined) {
      const given = variation.standIn?.(read);
      const inner =
        given === undefined ? yield* this.renderEphemeral(read as ModelNode, access) : { sql: given, ctes: [] };
      for (const [name, body] of inner.ctes) ctes.set(name, body);
      ctes.set(cteName(read), inner.sql);
    }
    return { sql, ctes };
  }

  private *renderEphemeral(node: ModelNode, access: WarehouseAccess): Task<Rendered> {
    const rendered = this.ephemerals.get(node.id) ?? (yield* this.render(node, access, {}));
    this.ephemerals.set(node.id, rendered);
    return rendered;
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
