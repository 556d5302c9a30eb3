import { Compiler } from '../compile/compiler.js';
import { operationNode } from '../compile/inline.js';
import { TerraceError } from '../diagnostics/error.js';
import { formatDiagnostic } from '../diagnostics/format.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { Undefined } from '../jinja/index.js';
import type { Macro } from '../project/macros.js';
import type { Project } from '../project/project.js';
import { parseVars } from '../project/settings/project-vars.js';
import { Catalog } from '../warehouses/catalog.js';
import { writeRunResults } from './artifacts/run-results.js';
import { withProject, type CommandOptions } from './command.js';
import { deferringLocator } from './deferral.js';
import type { Outcome, RunResult } from './events.js';
import { NodeRun } from './node-run.js';

export interface OperationOptions extends CommandOptions {
  /** `name` or `package.name`. */
  readonly macro?: string | undefined;
  /** A YAML mapping. */
  readonly args?: string | undefined;
  /** A template to run instead of a macro. */
  readonly sql?: string | undefined;
}

/** `run-operation`. What the macro returns or prints as text is not run; its own queries are. */
export function runOperation(options: OperationOptions): Promise<RunResult> {
  return withProject(options, 'run-operation', (parsed, pool, compiled) =>
    pool.use(async (session) => {
      const { project, graph } = parsed;
      const macro = options.sql === undefined ? findMacro(project, options.macro) : undefined;
      const access = { session, catalog: new Catalog(project.target.warehouse.dialect) };
      const compiler = new Compiler(project, graph.manifest, {
        locate: await deferringLocator(parsed, options, [], access),
      });
      const node = operationNode(project, macro ?? options.sql ?? '');
      const run = { project, compiler, compiled, willReplace: () => false, showsFailingRows: false };
      const step = new NodeRun(run, node, access, { extra: { this: new Undefined('this') } });
      const bound = macro && step.context.macros.find(macro.name, macro.packageName);

      const startedAt = new Date();
      const outcome = await (
        bound ? step.call(bound, [], parseVars(options.args, '--args')) : step.runHooks([node.hook])
      ).then(
        (): Outcome => ({ status: 'success' }),
        (error: unknown): Outcome => {
          if (!(error instanceof TerraceError)) throw error;
          return { status: 'error', message: formatDiagnostic(project.secrets.conceal(error)) };
        },
      );
      const seconds = (Date.now() - startedAt.getTime()) / 1000;
      const result = {
        id: node.id,
        name: node.name,
        action: 'hook',
        file: node.file.shownPath,
        ...outcome,
        seconds,
      } as const;
      writeRunResults(run, [{ ...result, startedAt, endedAt: new Date() }], seconds);
      return { success: outcome.status === 'success', results: [result], seconds };
    }),
  );
}

function findMacro({ macros, root }: Project, written: string | undefined): Macro {
  if (written === undefined)
    throw new TerraceError('usage', 'There is nothing to run.', { remedy: 'Name a macro, or give --sql.' });
  const [name = '', packageName] = written.split('.').reverse();
  const packages = packageName === undefined ? [root.name, ...[...macros.keys()].reverse()] : [packageName];
  const macro = packages.map((candidate) => macros.get(candidate)?.get(name)).find(Boolean);
  if (macro) return macro;
  const names = packages.flatMap((candidate) => [...(macros.get(candidate)?.keys() ?? [])]);
  throw new TerraceError('usage', `There is no macro named '${written}'.`, {
    remedy: didYouMean(name, names) ?? 'Check the name, or install its package.',
  });
}
