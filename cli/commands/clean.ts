import { Option } from 'commander';
import { commandOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

export const clean: Subcommand<ProjectFlags> = {
  name: 'clean',
  summary: "delete the project's clean-targets",
  description:
    "Deletes the folders under 'clean-targets' in dbt_project.yml, by default target. It never deletes the project or a folder of its source files.",
  examples: [['', 'Delete compiled SQL, and whatever else the project lists']],
  selects: false,
  options: [
    new Option('--clean-project-files-only').hideHelp(),
    new Option('--no-clean-project-files-only', 'also delete folders outside the project'),
  ],
  async run(flags, shell) {
    const { cleanProject } = await import('../../transforms/packages/clean.js');
    const { logsToStdout } = await import('../output/log-lines.js');
    cleanProject({ ...commandOptions(flags, shell), onEvent: logsToStdout(shell) });
    return EXIT.success;
  },
};
