import { Option } from 'commander';
import { failFastOptions, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const sourceFreshness: Subcommand<ProjectFlags> = {
  name: 'source freshness',
  summary: 'check how old the newest row of each source is',
  description:
    "Compares the newest time in each source that has a 'freshness' with its limits, and writes sources.json.",
  examples: [
    ['', 'Every source'],
    ['--select source:shop', "One source's tables"],
  ],
  options: [
    new Option('-o, --output <file>', 'where the results go (default: target/sources.json)'),
    ...failFastOptions(),
  ],
  run: running('freshness'),
};
