import type { ProjectFlags } from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const test: Subcommand<ProjectFlags> = {
  name: 'test',
  summary: 'run tests',
  description: 'Runs data tests against what is already built. A test fails when its query returns rows.',
  examples: [
    ['--select orders', 'The tests of one model'],
    ['--select test_type:singular', 'The tests that are SQL files'],
  ],
  run: running('test'),
};
