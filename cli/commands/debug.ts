import { Option } from 'commander';
import { commandOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

export const debug: Subcommand<ProjectFlags & { readonly connection?: boolean }> = {
  name: 'debug',
  summary: 'check the project, git, the profile and the connection',
  description: 'Checks what a build needs, and gives the remedy for each failure. It shows no credential.',
  examples: [['--target prod --connection', 'Whether prod can be reached from here']],
  selects: false,
  options: [new Option('--connection', 'leave out the checks of git and packages')],
  async run({ connection = false, ...flags }, shell) {
    const { debugProject } = await import('../../admin/debug.js');
    const { sectionText, tallyText } = await import('../output/findings.js');
    const colors = (await import('../output/messages.js')).colorsFor(shell.stdout, shell.env);
    const findings = await debugProject(commandOptions(flags, shell), connection);
    shell.stdout.write(sectionText({ title: 'dbt project', findings }, colors) + tallyText(findings));
    return findings.some(({ status }) => status === 'fail') ? EXIT.nodeFailed : EXIT.success;
  },
};
