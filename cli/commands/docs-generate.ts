import { Option } from 'commander';
import { commandOptions, switchOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

export const docsGenerate: Subcommand<ProjectFlags & { readonly compile?: boolean; readonly emptyCatalog?: boolean }> =
  {
    name: 'docs generate',
    summary: 'write manifest.json and catalog.json',
    description:
      'Compiles the project, and writes manifest.json and catalog.json, which lists the columns that the warehouse ' +
      'holds for each model, seed, snapshot and source. It builds nothing and writes no web pages.',
    examples: [
      ['', 'Both files, for the whole project'],
      ['--no-compile --select marts', "Only one folder's relations in the catalog, and the last command's manifest"],
    ],
    options: [
      ...switchOptions('--no-compile', 'compile nothing, and keep the manifest that is there'),
      new Option('--empty-catalog', 'write a catalog with nothing in it'),
    ],
    async run(flags, shell) {
      const { generateDocs } = await import('../../transforms/run/preview.js');
      const { logsToStderr, plural } = await import('../output/messages.js');
      const count = await generateDocs({ ...commandOptions(flags, shell), onEvent: logsToStderr(shell) });
      if (!flags.quiet) shell.stderr.write(`The catalog describes ${plural(count, 'relation')}.\n`);
      return EXIT.success;
    },
  };
