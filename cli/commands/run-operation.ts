import { Option } from 'commander';
import { commandOptions, deferOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

export const runOperation: Subcommand<ProjectFlags & { readonly args?: string; readonly sql?: string }> = {
  name: 'run-operation',
  summary: 'call a macro',
  description:
    'Calls a macro of the project or a package. The queries that it runs are run; text that it gives back is not.',
  examples: [[`grant_select --args '{role: reporter}'`, 'A macro with arguments']],
  selects: false,
  argument: ['[macro]', 'its name, or package.name'],
  options: [
    new Option('--args <yaml>', "the macro's arguments"),
    new Option('--sql <sql>', 'a statement to run instead; it may be a template').conflicts('args'),
    ...deferOptions(),
  ],
  async run(flags, shell, [macro]) {
    const operation = await import('../../transforms/run/operation.js');
    const { logsToStdout } = await import('../output/log-lines.js');
    const { success, results } = await operation.runOperation({
      ...commandOptions(flags, shell),
      macro,
      onEvent: logsToStdout(shell),
    });
    for (const { message } of results) if (message !== undefined) shell.stderr.write(`Error: ${message}\n`);
    return success ? EXIT.success : EXIT.nodeFailed;
  },
};
