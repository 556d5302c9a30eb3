import { node } from './processes.mjs';
import { setUp } from './setup.mjs';

const deploy = ['node_modules/cdktf-cli/bundle/bin/cdktf', 'deploy', 'local', '--auto-approve'];
process.exitCode = node([...deploy, ...process.argv.slice(2)], await setUp());
