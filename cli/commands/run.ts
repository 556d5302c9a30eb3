import { failFastOptions, modelOptions, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const run: Subcommand<ProjectFlags> = {
  name: 'run',
  summary: 'build models',
  description: 'Builds models, each after those that it reads. It loads no seed and runs no test.',
  examples: [
    ['--select orders+', 'One model and all that reads it'],
    ['--select orders --full-refresh', 'An incremental model, from nothing'],
  ],
  options: [...modelOptions(), ...failFastOptions()],
  run: running('run'),
};
