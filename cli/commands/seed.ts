import { emptyOptions, failFastOptions, fullRefreshOption, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const seed: Subcommand<ProjectFlags> = {
  name: 'seed',
  summary: 'load seeds',
  description: 'Loads each CSV file in the seed folders into a table, replacing the table that is there.',
  examples: [
    ['', 'Every seed'],
    ['--select countries', 'One seed'],
  ],
  options: [fullRefreshOption(), ...emptyOptions(), ...failFastOptions()],
  run: running('seed'),
};
