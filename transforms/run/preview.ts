import type { WarehouseAccess } from '../compile/adapter-queries.js';
import { Compiler } from '../compile/compiler.js';
import { inlineNode } from '../compile/inline.js';
import type { ParsedProject } from '../compile/parse.js';
import { distinctNames } from '../compile/values/result-table.js';
import { TerraceError } from '../diagnostics/error.js';
import type { SourceText } from '../diagnostics/location.js';
import { unsupported } from '../diagnostics/unsupported.js';
import { Selector } from '../graph/selection.js';
import { locationOf, type Node } from '../project/manifest.js';
import { Catalog } from '../warehouses/catalog.js';
import type { QueryResult } from '../warehouses/warehouse.js';
import { writeRunResults, type TimedResult } from './artifacts/run-results.js';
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
    pool.use((session) => compileAll(parsed, session, options, chosen(parsed, options), texts)),
  );
}

export async function compileAll(
  parsed: ParsedProject,
  session: WarehouseAccess['session'],
  options: PreviewOptions,
  choice: Choice,
  texts: Map<string, string>,
): Promise<CompiledNode[]> {
  const { project, graph } = parsed;
  const start = Date.now();
  const nodes = choice.nodes.filter((node) => 'code' in node && node.kind !== 'function');
  const compile = await compilerFor(parsed, session, options, nodes);
  const compiled: CompiledNode[] = [];
  const results: TimedResult[] = [];
  for (const node of nodes) {
    const { id, name, file } = node;
    const startedAt = new Date();
    const sql = await compile(node);
    const endedAt = new Date();
    texts.set(id, sql.text);
    const shown = { ...sql, text: project.secrets.inData(sql.text) };
    compiled.push({ name: options.inline === undefined ? name : undefined, sql: shown, named: choice.named.has(id) });
    const seconds = (endedAt.getTime() - startedAt.getTime()) / 1000;
    results.push({ id, name, file: file.shownPath, action: 'none', status: 'success', startedAt, endedAt, seconds });
  }
  writeRunResults(
    { project, compiler: new Compiler(project, graph.manifest), compiled: texts },
    results,
    (Date.now() - start) / 1000,
  );
  return compiled;
}

/** The first rows that each named node's query gives now. A negative limit gives them all. */
export function showRows(options: PreviewOptions & { readonly limit: number }): Promise<ShownNode[]> {
  return withProject(options, 'show', (parsed, pool) =>
    pool.use(async (session) => {
      const { dialect } = parsed.project.target.warehouse;
      const choice = chosen(parsed, options);
      const nodes = choice.nodes
        .filter(({ id }) => choice.named.has(id))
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
        const { inData } = parsed.project.secrets;
        const rows = result.rows.map((row) => row.map((cell) => (typeof cell === 'string' ? inData(cell) : cell)));
        shown.push({ name: options.inline === undefined ? node.name : undefined, columns, rows });
      }
      return shown;
    }),
  );
}

interface Choice {
  readonly nodes: readonly Node[];
  readonly named: ReadonlySet<string>;
}

export function chosen({ project, graph }: ParsedProject, options: PreviewOptions): Choice {
  if (options.inline !== undefined) {
    const node = inlineNode(project, options.inline);
    return { nodes: [node], named: new Set([node.id]) };
  }
  const selector = new Selector(project, graph, options);
  return { nodes: selector.select(), named: selector.named };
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
