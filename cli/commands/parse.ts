import { commandOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

export const parse: Subcommand<ProjectFlags> = {
  name: 'parse',
  summary: 'check the project and write manifest.json',
  description: 'Reads the whole project and writes target/manifest.json. It does not connect to the warehouse.',
  examples: [['--target prod --target-path prod-state', 'A manifest to give to --state later']],
  selects: false,
  async run(flags, shell) {
    const { withProject } = await import('../../transforms/run/command.js');
    const { logsToStderr, plural } = await import('../output/messages.js');
    const options = { ...commandOptions(flags, shell), onEvent: logsToStderr(shell) };
    const count = await withProject(options, 'parse', ({ graph }) => graph.order.length);
    if (!flags.quiet) shell.stderr.write(`Parsed ${plural(count, 'node')}.\n`);
    return EXIT.success;
  },
};
