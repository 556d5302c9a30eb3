// Runs one of the projects in vitest.config.mts. Further arguments go to vitest.
import { node } from './processes.mjs';
import { setUp } from './setup.mjs';

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project'];
process.exitCode = node([...vitest, ...process.argv.slice(2)], await setUp());
