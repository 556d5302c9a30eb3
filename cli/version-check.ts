import { Option } from 'commander';

/** With both forms declared, the value stays unset unless one is given, and `DBT_VERSION_CHECK` can decide. */
export function versionCheckOptions(): Option[] {
  return [
    new Option('--version-check').hideHelp(),
    new Option('--no-version-check', "ignore the 'require-dbt-version' of the project and its packages"),
  ];
}
