import { failFastOptions, testOptions, type ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const test: Subcommand<ProjectFlags> = {
  name: 'test',
  summary: 'run tests',
  description: 'Runs data tests against what is already built, and unit tests on the rows that they give.',
  examples: [
    ['--select orders', 'The tests of one model'],
    ['--select test_type:singular', 'The tests that are SQL files'],
  ],
  options: [...testOptions(), ...failFastOptions()],
  run: running('test'),
};
