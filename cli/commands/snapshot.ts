import { emptyOptions, failFastOptions, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const snapshot: Subcommand<ProjectFlags> = {
  name: 'snapshot',
  summary: 'add to the history that snapshots keep',
  description: "Compares each snapshot's query with its table, and adds a version of every row that has changed.",
  examples: [
    ['', 'Every snapshot'],
    ['--select customers_history', 'One snapshot'],
  ],
  options: [...emptyOptions(), ...failFastOptions()],
  run: running('snapshot'),
};
