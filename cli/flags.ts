import { InvalidArgumentError, Option } from 'commander';
import type { CommandOptions } from '../transforms/run/command.js';
import type { Shell } from './shell.js';

export type ProjectFlags = Omit<CommandOptions, 'env' | 'cwd' | 'connection' | 'onEvent'>;

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of at least ${least}.`);
  };
}

export function projectOptions(): Option[] {
  const selection = [
    new Option('-s, --select <selectors...>', 'the nodes to include (default: all)'),
    new Option('--exclude <selectors...>', 'the nodes to leave out'),
  ];
  const project = [
    new Option('--project-dir <folder>', 'the folder with dbt_project.yml (default: this one, or the nearest above)'),
    new Option('--profiles-dir <folder>', "the folder with profiles.yml (default: the project's, this one, ~/.dbt)"),
    new Option('--profile <name>', "the profile to use instead of the project's"),
    new Option('-t, --target <name>', "the target to use instead of the profile's"),
    new Option('--vars <yaml>', "vars that override the project's, such as '{day: 2024-01-31}'"),
    new Option('--threads <count>', "how many nodes run at once (default: the target's)").argParser(wholeNumber(1)),
    new Option('--target-path <folder>', 'where compiled SQL goes (default: target)'),
    new Option('--warn-error', 'treat warnings as errors'),
  ];
  return [
    ...selection.map((option) => option.helpGroup('Selection:')),
    ...project.map((option) => option.helpGroup('Project:')),
  ];
}

export function fullRefreshOption(): Option {
  return new Option('-f, --full-refresh', 'rebuild incremental models from nothing');
}

export const SELECTOR_HELP = `Selectors:
  orders  marts.finance  models/marts   a name, an fqn or a path
  tag:nightly  source:shop.orders       also config.<key>, file, package, resource_type, test_type
  +orders  orders+  2+orders  @orders   with parents, with children, two levels up, with all that its children need
  a b  a,b                              either, both`;

/** A stack hands its vars and connection over in the environment, which Terraform neither prints nor stores. */
export function commandOptions(flags: ProjectFlags, { env, cwd }: Shell): CommandOptions {
  const handed = (name: string): string | undefined => (env[name] === '' ? undefined : env[name]);
  return { ...flags, vars: flags.vars ?? handed('TERRACE_VARS'), connection: handed('TERRACE_CONNECTION'), env, cwd };
}
