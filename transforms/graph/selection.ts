import { TerraceError } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { nodeById, type Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { dbtVariable } from '../project/settings/options.js';
import type { Graph } from './graph.js';
import { admit, testsOf, type Chosen } from './indirect.js';
import { allowedKinds, type KindFilter } from './resource-types.js';
import { readSelectors, type NamedSelector } from './selector-file.js';
import { matcherFor, type Scope } from './selector-methods.js';
import { wildcard } from './selector-patterns.js';
import {
  indirectMode,
  invalid,
  parseSelectors,
  type Criterion,
  type IndirectMode,
  type Spec,
} from './selector-syntax.js';
import { Comparison } from './state/comparison.js';
import { EarlierRun } from './state/earlier.js';

export interface Selection extends KindFilter {
  /**
   * dbt selectors, such as `+orders` or `tag:nightly,config.materialized:table`.
   * @default - the default selector of selectors.yml, or everything
   */
  readonly select?: readonly string[] | undefined;
  /** @default - nothing */
  readonly exclude?: readonly string[] | undefined;
  /**
   * A name in selectors.yml, used instead of `select` and `exclude`.
   * @default - none
   */
  readonly selector?: string | undefined;
  /**
   * Which of a selected node's tests are selected: `eager`, `cautious`, `buildable` or `empty`.
   * @default - `DBT_INDIRECT_SELECTION`, or the project's flag, or `eager`
   */
  readonly indirectSelection?: string | undefined;
  /**
   * A folder with the artifacts of an earlier run, by dbt or Terrace.
   * @default - `DBT_STATE`
   */
  readonly state?: string | undefined;
}

/** The selected nodes, each after all that it depends on. */
export function selectNodes(project: Project, graph: Graph, selection: Selection): Node[] {
  return new Selector(project, graph, selection).select();
}

export class Selector {
  /** The nodes that `select` matched by themselves, and did not reach through the graph. */
  readonly named = new Set<string>();
  private readonly nodes: readonly Node[];
  private readonly mode: IndirectMode;
  private readonly selectors: ReadonlyMap<string, NamedSelector>;
  private readonly scope: Scope;
  /** Selectors that each use the one before twice would otherwise take exponential time. */
  private readonly resolved = new Map<string, Chosen>();

  constructor(
    private readonly project: Project,
    private readonly graph: Graph,
    private readonly selection: Selection,
  ) {
    const { env } = project.invocation;
    this.nodes = graph.order.map((id) => nodeById(graph.manifest, id)).filter((node) => node.kind !== 'operation');
    const flagged = project.root.settings.get('flags').get('indirect_selection').text();
    this.mode = indirectMode(
      selection.indirectSelection ?? dbtVariable(env, 'INDIRECT_SELECTION') ?? flagged ?? 'eager',
    );
    this.selectors = readSelectors(project);
    const earlier = new EarlierRun(project, selection.state ?? dbtVariable(env, 'STATE'));
    let comparison: Comparison | undefined;
    this.scope = {
      project,
      earlier,
      comparison: () => (comparison ??= new Comparison(project, graph.manifest, earlier.file('manifest.json'))),
    };
  }

  select(): Node[] {
    const kinds = allowedKinds(this.project.invocation, this.selection);
    const { direct } = this.resolve(this.spec(), []);
    return this.nodes.filter(({ id, kind }) => direct.has(id) && kinds.has(kind));
  }

  /** What other selectors match. One instance answers many such questions cheaply. */
  idsOf(select: readonly string[], exclude: readonly string[]): ReadonlySet<string> {
    const parts = [select.length > 0 ? parseSelectors(select) : EVERYTHING, parseSelectors(exclude)];
    return this.resolve({ operator: 'difference', parts, typed: true }, []).direct;
  }

  private spec(): Spec {
    const { select = [], exclude = [], selector } = this.selection;
    const [wanted, unwanted] = [parseSelectors(select, true), parseSelectors(exclude)];
    const isBare = wanted.parts.length + unwanted.parts.length === 0;
    const name = selector ?? (isBare ? [...this.selectors].find(([, { isDefault }]) => isDefault)?.[0] : undefined);
    if (name === undefined)
      return { operator: 'difference', parts: [wanted.parts.length > 0 ? wanted : EVERYTHING, unwanted], typed: true };
    if (selector === undefined) this.project.invocation.log('info', `Using the default selector '${name}'.`);
    else if (!isBare)
      this.project.invocation.log(
        'warn',
        '--select and --exclude have no effect beside --selector.',
        'SelectExcludeIgnoredWithSelectorWarning',
      );
    const found = this.selectors.get(name);
    if (found) return found.spec;
    throw this.unknown(name);
  }

  private unknown(name: string): TerraceError {
    return new TerraceError('usage', `There is no selector named '${name}'.`, {
      remedy: didYouMean(name, this.selectors.keys()) ?? 'Define it in selectors.yml.',
    });
  }

  /** `within` names the selectors that are being resolved. */
  private resolve(spec: Spec, within: readonly string[], depth = 0): Chosen {
    if (spec === EVERYTHING) return { direct: new Set(this.graph.order), waiting: new Set() };
    if (!('operator' in spec)) return this.matching(spec, within, depth);
    const parts = spec.parts.map((part) => this.resolve(part, within, depth + 1));
    const combine = ([first = new Set<string>(), ...others]: ReadonlySet<string>[]): Set<string> =>
      spec.operator === 'union'
        ? new Set([first, ...others].flatMap((set) => [...set]))
        : new Set([...first].filter((id) => others.every((set) => set.has(id) === (spec.operator === 'intersection'))));
    const direct = combine(parts.map((part) => part.direct));
    const waiting = combine(parts.map((part) => new Set([...part.direct, ...part.waiting])));
    const isSettled = this.mode === 'eager' || this.mode === 'empty' || !spec.typed;
    const chosen = isSettled ? { direct, waiting } : admit(this.graph, { direct, waiting }, this.mode);
    if (spec.text !== undefined && chosen.direct.size === 0) this.warnOfNoMatch(spec.text);
    return chosen;
  }

  private matching(criterion: Criterion, within: readonly string[], depth: number): Chosen {
    const { graph } = this;
    const { parents, children, withNeeds, indirect = this.mode } = criterion;
    try {
      const inherited = criterion.method === 'selector' ? this.inherit(criterion, within, depth) : undefined;
      const ids = inherited
        ? [...inherited.direct]
        : this.nodes.filter(matcherFor(criterion, this.scope)).map(({ id }) => id);
      if (criterion.names) for (const id of ids) this.named.add(id);
      const family = withNeeds ? [...ids, ...graph.descendantsOf(ids)] : [];
      const direct = new Set([
        ...ids,
        ...graph.ancestorsOf(ids, parents),
        ...graph.descendantsOf(ids, children),
        ...family,
        ...graph.ancestorsOf(family),
      ]);
      // A named selector has chosen its tests already.
      if (inherited) return { direct, waiting: inherited.waiting };
      return admit(graph, { direct, waiting: testsOf(graph, direct) }, indirect);
    } catch (error) {
      if (error instanceof TerraceError) error.location ??= criterion.at;
      throw error;
    }
  }

  private inherit({ text, value }: Criterion, within: readonly string[], depth: number): Chosen {
    if (depth > MAX_DEPTH)
      throw invalid(text, `selectors are nested more than ${MAX_DEPTH} deep, which is the limit`, 'Shorten the chain.');
    const isWanted = wildcard(value);
    const found = [...this.selectors].filter(([name]) => isWanted(name));
    if (found.length === 0) throw this.unknown(value);
    const parts = found.map(([name, { spec }]) => {
      const path = [...within, name];
      if (within.includes(name))
        throw invalid(text, `it is defined by itself, through ${path.join(' -> ')}`, 'Remove one of these uses.');
      const chosen = this.resolved.get(name) ?? this.resolve(spec, path, depth + 1);
      this.resolved.set(name, chosen);
      return chosen;
    });
    return {
      direct: new Set(parts.flatMap(({ direct }) => [...direct])),
      waiting: new Set(parts.flatMap(({ waiting }) => [...waiting])),
    };
  }

  private warnOfNoMatch(text: string): void {
    const name = /^@?(?:\d*\+)?(\w+)(?:\+\d*)?$/.exec(text)?.[1];
    const hint =
      name &&
      didYouMean(
        name,
        this.nodes.map((node) => node.name),
      );
    this.project.invocation.log(
      'warn',
      `The selector '${text}' matches nothing.${hint ? ` ${hint}` : ''}`,
      'NoNodesForSelectionCriteria',
    );
  }
}

const MAX_DEPTH = 200;
const EVERYTHING: Spec = { operator: 'union', parts: [] };
