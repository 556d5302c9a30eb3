import { node } from './processes.mjs';
import { setUp } from './setup.mjs';

const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'unit'];
process.exitCode = node([...vitest, ...process.argv.slice(2)], await setUp());
