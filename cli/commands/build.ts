import { failFastOptions, modelOptions, testOptions, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const build: Subcommand<ProjectFlags> = {
  name: 'build',
  summary: 'load seeds, build models and snapshots, and run tests',
  description:
    'Loads seeds, builds models and snapshots and runs tests, each after what it depends on. A failed model or test skips what is downstream of it, and nothing else.',
  examples: [
    ['', 'Everything'],
    ['--select +orders', 'One model and all that it reads'],
    ['--select tag:nightly --target prod', 'Tagged nodes, on another target'],
  ],
  options: [...modelOptions(), ...testOptions(), ...failFastOptions()],
  run: running('build'),
};
