import { Option } from 'commander';
import { commandOptions, fullRefreshOption, wholeNumber, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

interface Flags extends ProjectFlags {
  readonly inline?: string;
  readonly limit: number;
  readonly output: 'text' | 'json';
}

export const show: Subcommand<Flags> = {
  name: 'show',
  summary: 'print the first rows of a model, a test or any query',
  description:
    "Runs a node's query, or one of your own, and prints the first rows. " +
    "A model's query is run afresh: to see its table, select from it with --inline.",
  examples: [
    ['--select orders --limit 20', "What a model's query gives now"],
    [`--inline "select count(*) as n from {{ ref('orders') }}"`, 'Any query'],
  ],
  options: [
    new Option('--inline <sql>', 'a query to run instead; it may be a template').conflicts('select'),
    new Option('--limit <rows>', 'how many rows, or -1 for all').argParser(wholeNumber(-1)).default(5),
    new Option('--output <form>', 'how to print them').choices(['text', 'json']).default('text'),
    fullRefreshOption(),
  ],
  async run({ output, limit, ...flags }, shell) {
    const { showRows } = await import('../../transforms/run/preview.js');
    const { logsToStderr } = await import('../output/messages.js');
    const { asJson, asTable } = await import('../output/rows.js');
    const shown = await showRows({ ...commandOptions(flags, shell), limit, onEvent: logsToStderr(shell) });
    for (const node of shown) {
      const title = shown.length > 1 ? `${node.name ?? ''}\n` : '';
      shell.stdout.write(`${output === 'json' ? asJson(node) : title + asTable(node)}\n`);
    }
    return EXIT.success;
  },
};
