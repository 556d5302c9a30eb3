import { Option } from 'commander';
import {
  consentOptions,
  failFastOptions,
  modelOptions,
  testOptions,
  wholeNumber,
  type ProjectFlags,
} from '../flags.js';
import { running } from '../running.js';
import type { Subcommand } from '../subcommand.js';

export const apply: Subcommand<ProjectFlags & { readonly lockTimeout?: number }> = {
  name: 'apply',
  summary: 'build what has changed, test it, then publish it, as a deploy does',
  description:
    'Builds what has changed out of sight, tests it there, and publishes it only if nothing failed. ' +
    "It drops the views and tables of removed models. This is the command that a stack runs in each deploy; 'terrace plan' shows what it would do.",
  examples: [
    ['--target prod', 'What a deploy does to the models, without Terraform'],
    ['--allow-breaking orders', 'Let a contracted model lose a column'],
    ['--select events --full-refresh', 'Rebuild an incremental model from nothing'],
  ],
  options: [
    ...consentOptions(),
    new Option('--lock-timeout <seconds>', 'how long to wait for another apply to end (default: 0)').argParser(
      wholeNumber(0),
    ),
    new Option('--planned-files <digest>').hideHelp(),
    ...modelOptions(),
    ...testOptions(),
    ...failFastOptions(),
  ],
  run: ({ lockTimeout, ...flags }, shell) => running('apply', { lockTimeoutSeconds: lockTimeout })(flags, shell),
};
