import { failFastOptions, modelOptions, testOptions, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const apply: Subcommand<ProjectFlags> = {
  name: 'apply',
  summary: 'bring the warehouse up to date, as a deploy does',
  description:
    'Installs missing packages from the lock, loads seeds, builds models and runs tests. This is the command that a stack runs in each deploy.',
  examples: [['--target prod', 'What a deploy does to the models, without Terraform']],
  options: [...modelOptions(), ...testOptions(), ...failFastOptions()],
  run: running('apply'),
};
