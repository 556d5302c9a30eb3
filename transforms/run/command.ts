import { parseProject, type ParsedProject } from '../compile/parse.js';
import type { Selection } from '../graph/selection.js';
import { readSelectors } from '../graph/selector-file.js';
import { SessionPool } from '../warehouses/session-pool.js';
import type { Purpose } from '../warehouses/warehouse.js';
import { argumentsOf } from './arguments.js';
import { writeManifest } from './artifacts/manifest.js';
import type { DeferOptions } from './deferral.js';
import type { RunEvent } from './events.js';

export interface CommandOptions extends DeferOptions, Selection {
  /**
   * For `docs generate`. When false, a manifest that is there is kept, with the compiled SQL that it has.
   * @default true
   */
  readonly compile?: boolean | undefined;
  /**
   * The command line, for templates that record it.
   * @default - none
   */
  readonly invocationCommand?: string | undefined;
  /** @default - nothing is reported */
  readonly onEvent?: ((event: RunEvent) => void) | undefined;
}

/** Parses the project for a command, and closes whatever connections it opens. It puts the SQL that it renders in `compiled`, by node. */
export async function withProject<T>(
  options: CommandOptions,
  name: string,
  work: (parsed: ParsedProject, pool: SessionPool, compiled: Map<string, string>) => Promise<T> | T,
  purpose: Purpose = ['show', 'compile', 'generate'].includes(name) ? 'read' : 'build',
): Promise<T> {
  const parsed = parseProject(options, {
    name,
    args: argumentsOf(options),
    log: (level, message) => options.onEvent?.({ type: 'log', level, message }),
  });
  const { warehouse } = parsed.project.target;
  // A fault in selectors.yml must stop the command now, and not when the manifest is written.
  readSelectors(parsed.project);
  const pool = new SessionPool(warehouse, purpose, (message) => {
    parsed.project.invocation.log('warn', message);
  });
  const compiled = new Map<string, string>();
  try {
    return await work(parsed, pool, compiled);
  } catch (error) {
    throw parsed.project.secrets.conceal(error);
  } finally {
    await pool.close();
    writeManifest(parsed, compiled, options.compile === false);
  }
}
