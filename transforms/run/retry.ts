import path from 'node:path';
import { z } from 'zod';
import { TerraceError } from '../diagnostics/error.js';
import { MASK } from '../diagnostics/secrets.js';
import { readArtifact } from '../graph/artifact-file.js';
import { readTime } from '../plan/times.js';
import { loadProject } from '../project/project.js';
import { dbtVariable } from '../project/settings/options.js';
import { optionsIn } from './arguments.js';
import type { RunResult } from './events.js';
import { runOperation } from './operation.js';
import { runNodes, type RunOptions } from './run-project.js';

const TIME = z.string().transform((text) => readTime(text, "A batch's time"));
const BATCHES = z.array(z.tuple([TIME, TIME]).transform(([start, end]) => ({ start, end })));

const RESULTS = z.object({
  args: z.looseObject({ which: z.string() }),
  results: z.array(
    z.object({
      unique_id: z.string(),
      status: z.string(),
      batch_results: z.object({ successful: BATCHES, failed: BATCHES }).nullish(),
    }),
  ),
});

const UNFINISHED = ['error', 'fail', 'skipped', 'partial success', 'runtime error'];

/** What a retry takes over from the run before it. Where the project and its profiles are, it is told afresh. */
const KEPT = [
  ...['target', 'profile', 'vars', 'threads', 'fullRefresh', 'empty', 'sample', 'eventTimeStart', 'eventTimeEnd'],
  ...['storeFailures', 'failFast', 'failingRows', 'warnError', 'warnErrorOptions'],
  ...['defer', 'favorState', 'deferState', 'state', 'macro', 'args', 'sql'],
];

/** An apply that failed published nothing, so it is run again whole. */
const KEPT_BY_APPLY = [
  ...['select', 'exclude', 'selector', 'resourceType', 'excludeResourceType', 'indirectSelection'],
  ...['allowBreaking', 'allowDataLoss', 'lockTimeoutSeconds'],
];

/** Runs what the last command, of dbt's or Terrace's, failed or skipped. `state` is the folder of its run_results.json. */
export async function retry({ state, ...given }: RunOptions): Promise<RunResult> {
  const project = loadProject(given, { name: 'retry', log: () => undefined });
  const folder = state ?? dbtVariable(project.invocation.env, 'STATE');
  const directory = folder === undefined ? project.targetDirectory : path.resolve(project.directory, folder);
  const { args, results } = readArtifact(
    directory,
    'run_results.json',
    RESULTS,
    'Run a command that builds or tests first.',
  );
  const kept = args.apply === true ? [...KEPT, ...KEPT_BY_APPLY] : KEPT;
  const options = {
    ...Object.fromEntries(Object.entries(optionsIn(args)).filter(([name]) => kept.includes(name))),
    ...defined(given),
  };
  const unfinished = results.filter(({ status }) => UNFINISHED.includes(status));
  const masked = Object.entries(options).find(([, value]) => typeof value === 'string' && value.includes(MASK))?.[0];
  if (masked !== undefined && unfinished.length > 0) {
    throw new TerraceError('usage', `The last command's --${masked} held a secret, which was not recorded.`, {
      remedy: masked === 'vars' ? 'Give --vars again.' : 'Run that command again.',
    });
  }
  if (args.which === 'run-operation' && unfinished.length > 0) {
    const result = await runOperation(options);
    given.onEvent?.({ type: 'run-finished', result });
    return result;
  }

  if (args.apply === true && unfinished.length > 0) return runNodes({ ...options, command: 'apply' }, undefined);

  const command = (['build', 'run', 'test', 'seed', 'snapshot'] as const).find((name) => name === args.which);
  if (!command && unfinished.length > 0)
    throw new TerraceError('usage', `The last command was ${args.which}, which cannot be retried.`, {
      remedy: 'Run it again.',
    });
  const nodes = new Map(unfinished.map((result) => [result.unique_id, result.batch_results ?? undefined]));
  return runNodes({ ...options, command: command ?? 'build' }, nodes);
}

function defined(options: object): object {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
