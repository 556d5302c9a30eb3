import { Option } from 'commander';
import { commandOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

const OUTPUTS = ['selector', 'name', 'path', 'json'] as const;

interface Flags extends ProjectFlags {
  readonly output: (typeof OUTPUTS)[number];
  readonly outputKeys?: readonly string[];
}

export const ls: Subcommand<Flags> = {
  name: 'ls',
  aliases: ['list'],
  summary: 'list the nodes that a selection matches',
  description: 'Lists the selected nodes, one to a line. It does not connect to the warehouse.',
  examples: [
    ['--select orders+ --resource-type model', 'The models that a change to one would reach'],
    ['--output json', 'Every node with its config'],
  ],
  options: [
    new Option('--output <form>', 'what to print of each node').choices(OUTPUTS).default('selector'),
    new Option('--output-keys <keys...>', 'with --output json, the keys to print, such as name config.materialized'),
  ],
  async run({ output, outputKeys, ...flags }, shell) {
    const { listNodes } = await import('../../transforms/run/listing.js');
    const { logsToStderr } = await import('../output/messages.js');
    const nodes = await listNodes({ ...commandOptions(flags, shell), onEvent: logsToStderr(shell) });
    const keys = outputKeys?.flatMap((text) => text.split(/\s+/));
    const lines = nodes
      .filter(({ kind }) => !flags.models || kind === 'model')
      .map((node) => `${output === 'json' ? node.json(keys) : node[output]}\n`);
    shell.stdout.write(lines.join(''));
    return EXIT.success;
  },
};
