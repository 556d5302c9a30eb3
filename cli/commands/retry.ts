import { Option } from 'commander';
import { failFastOptions, fullRefreshOption, type ProjectFlags } from '../flags.js';
import { reporting } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const retry: Subcommand<ProjectFlags> = {
  name: 'retry',
  summary: 'run what the last command failed or skipped',
  description:
    'Reads run_results.json, and runs the nodes that failed or were skipped with the same target, vars and flags. Of a microbatch model it runs only the batches that failed.',
  examples: [['', 'Go on from where the last build failed']],
  selects: false,
  options: [
    new Option('--state <folder>', 'the folder with run_results.json (default: target)'),
    fullRefreshOption(),
    ...failFastOptions(),
  ],
  run: reporting(async (options) => (await import('../../transforms/run/retry.js')).retry(options)),
};
