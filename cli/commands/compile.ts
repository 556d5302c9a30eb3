import { Option } from 'commander';
import { commandOptions, emptyOptions, fullRefreshOption, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

export const compile: Subcommand<ProjectFlags & { readonly inline?: string }> = {
  name: 'compile',
  summary: 'write the SQL of models and tests',
  description:
    'Renders models and tests to SQL under target/compiled, and prints those that --select names. ' +
    'It builds nothing, and connects only if a template asks the warehouse something.',
  examples: [
    ['--select orders', "Print one model's SQL"],
    [`--inline "select * from {{ ref('orders') }}"`, 'Render any template'],
  ],
  options: [
    new Option('--inline <sql>', 'a template to render instead').conflicts('select'),
    fullRefreshOption(),
    ...emptyOptions(),
  ],
  async run(flags, shell) {
    const { compileProject } = await import('../../transforms/run/preview.js');
    const { logsToStderr, plural } = await import('../output/messages.js');
    const compiled = await compileProject({ ...commandOptions(flags, shell), onEvent: logsToStderr(shell) });
    const printed = compiled.filter(({ named }) => named);
    for (const { sql } of printed) {
      shell.stdout.write(`${printed.length > 1 ? `-- ${sql.path}\n` : ''}${sql.text.trim()}\n`);
    }
    if (flags.inline === undefined) shell.stderr.write(`Compiled ${plural(compiled.length, 'node')}.\n`);
    return EXIT.success;
  },
};
