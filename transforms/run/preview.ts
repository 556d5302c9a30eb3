import type { WarehouseAccess } from '../compile/adapter-queries.js';
import { Compiler } from '../compile/compiler.js';
import { inlineNode } from '../compile/inline.js';
import type { ParsedProject } from '../compile/parse.js';
import { distinctNames } from '../compile/values/result-table.js';
import { TerraceError } from '../diagnostics/error.js';
import type { SourceText } from '../diagnostics/location.js';
import { unsupported } from '../diagnostics/unsupported.js';
import { selectNodes } from '../graph/selection.js';
import { matcherFor } from '../graph/selector-methods.js';
import { parseSelectors } from '../graph/selector-syntax.js';
import { locationOf, type Node } from '../project/manifest.js';
import { Catalog } from '../warehouses/catalog.js';
import type { QueryResult } from '../warehouses/warehouse.js';
import { withProject, type CommandOptions } from './command.js';
import { locatingFaults, writeCompiled } from './compiled-sql.js';
import { deferringLocator } from './deferral.js';

export interface PreviewOptions extends CommandOptions {
  /** A template to use instead of the selection. */
  readonly inline?: string | undefined;
}

export interface CompiledNode {
  /** Undefined for an inline query. */
  readonly name: string | undefined;
  readonly sql: SourceText;
  /** Whether a selector named this very node, and did not reach it through the graph. */
  readonly named: boolean;
}

export interface ShownNode extends QueryResult {
  readonly name: string | undefined;
}

/** Compiles the selected models and tests. It connects only if a template asks the warehouse something. */
export function compileProject(options: PreviewOptions): Promise<CompiledNode[]> {
  return withProject(options, 'compile', (parsed, pool, texts) =>
    pool.use(async (session) => {
      const nodes = chosen(parsed, options).filter((node) => 'code' in node && node.kind !== 'function');
      const compile = await compilerFor(parsed, session, options, nodes);
      const isNamed = namedBy(parsed, options);
      const compiled: CompiledNode[] = [];
      for (const node of nodes) {
        const sql = await compile(node);
        texts.set(node.id, sql.text);
        compiled.push({
          name: options.inline === undefined ? node.name : undefined,
          sql,
          named: isNamed(node),
        });
      }
      return compiled;
    }),
  );
}

/** The first rows that each named node's query gives now. A negative limit gives them all. */
export function showRows(options: PreviewOptions & { readonly limit: number }): Promise<ShownNode[]> {
  return withProject(options, 'show', (parsed, pool) =>
    pool.use(async (session) => {
      const { dialect } = parsed.project.target.warehouse;
      const nodes = chosen(parsed, options)
        .filter(namedBy(parsed, options))
        .filter((node) => 'code' in node || node.kind === 'seed' || node.kind === 'source');
      const compile = await compilerFor(parsed, session, options, nodes);
      if (nodes.length === 0) {
        throw new TerraceError('usage', 'There is nothing to show.', {
          remedy: 'Name a node with --select, or give a query with --inline.',
        });
      }
      const shown: ShownNode[] = [];
      for (const node of nodes) {
        const stored = node.kind === 'seed' || node.kind === 'source';
        const sql = stored
          ? {
              path: node.file.shownPath,
              text: `select * from ${new Compiler(parsed.project, parsed.graph.manifest).relationOf(node).render()}`,
            }
          : await compile(node);
        const query = options.limit < 0 ? sql.text : dialect.limit(sql.text, options.limit);
        const result = await locatingFaults(node, sql, async () => (await session()).query(query));
        const columns = distinctNames(result).map((name, index) => ({
          name,
          kind: result.columns[index]?.kind ?? 'text',
        }));
        shown.push({ name: options.inline === undefined ? node.name : undefined, columns, rows: result.rows });
      }
      return shown;
    }),
  );
}

function chosen({ project, graph }: ParsedProject, options: PreviewOptions): Node[] {
  return options.inline === undefined ? selectNodes(project, graph, options) : [inlineNode(project, options.inline)];
}

function namedBy({ project }: ParsedProject, { inline, select = [] }: PreviewOptions): (node: Node) => boolean {
  const matchers = parseSelectors(select)
    .flat()
    .map((criterion) => matcherFor(criterion, project.root.name));
  return (node) => inline !== undefined || matchers.some((matches) => matches(node));
}

async function compilerFor(
  parsed: ParsedProject,
  session: WarehouseAccess['session'],
  options: PreviewOptions,
  nodes: readonly Node[],
): Promise<(node: Node) => Promise<SourceText>> {
  const { project, graph } = parsed;
  const access = { session, catalog: new Catalog(project.target.warehouse.dialect) };
  const selected = nodes.map(({ id }) => id);
  const locate = await deferringLocator(parsed, options, selected, access);
  const compiler = new Compiler(project, graph.manifest, { selected, locate });
  return async (node) => {
    const foreign = node.kind === 'model' && node.code.language !== 'sql' ? node.code.text : undefined;
    if (foreign !== undefined && project.invocation.command === 'show')
      throw unsupported('Python models', locationOf(node), 'Rewrite it in SQL.');
    const text = foreign ?? (await compiler.query(node, access));
    return options.inline === undefined ? writeCompiled(project, node, text) : { path: '--inline', text };
  };
}
