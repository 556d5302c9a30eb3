import { Option } from 'commander';
import type { DepsOptions } from '../../transforms/packages/deps.js';
import { commandOptions, type ProjectFlags } from '../flags.js';
import { EXIT } from '../shell.js';
import type { Subcommand } from '../subcommand.js';

type Flags = ProjectFlags & Pick<DepsOptions, 'upgrade' | 'lock' | 'addPackage' | 'source'> & { frozen?: boolean };

export const deps: Subcommand<Flags> = {
  name: 'deps',
  summary: "install the project's packages",
  description:
    'Installs the packages of packages.yml or dependencies.yml, and theirs, at the versions in package-lock.yml. It writes the lock when there is none or the list has changed.',
  examples: [
    ['', 'Install what the lock holds'],
    ['--upgrade', 'Move to the newest versions that the ranges allow'],
    ["--add-package 'dbt-labs/dbt_utils@>=1.0.0,<2.0.0'", 'Add a package from the hub'],
  ],
  selects: false,
  options: [
    new Option('--upgrade', 'choose versions anew, though the lock is current'),
    new Option('--lock', 'write the lock and install nothing'),
    new Option('--add-package <package>', 'add name@version, url@revision or a folder to the list first'),
    new Option('--source <kind>', 'what --add-package names (default: hub)').choices(['hub', 'git', 'local']),
    new Option('--frozen', 'do as a deploy does: install what differs from the lock, and never write it').conflicts([
      'upgrade',
      'lock',
      'addPackage',
    ]),
  ],
  async run(flags, shell) {
    const { logsToStdout } = await import('../output/log-lines.js');
    const options = { ...commandOptions(flags, shell), onEvent: logsToStdout(shell) };
    if (flags.frozen) await (await import('../../transforms/packages/deploy.js')).installLockedPackages(options);
    else await (await import('../../transforms/packages/deps.js')).installPackages(options);
    return EXIT.success;
  },
};
