import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { TerraceError } from '../../diagnostics/error.js';
import { withoutCredentials } from '../../diagnostics/url-credentials.js';
import { contains } from '../folders.js';
import type { Outline } from '../outline.js';
import { textField, type Requirement } from '../requirement.js';
import { checkOut } from './git-checkout.js';
import { describeDemands, inspectFolder, once, type Demands, type PackageSource, type Release } from './source.js';

const azure = (name: string): string => `git@ssh.dev.azure.com:v3/${name}`;
const PROVIDERS = new Map([
  ['github', (name: string) => `git@github.com:${name}.git`],
  ['gitlab', (name: string) => `git@gitlab.com:${name}.git`],
  ['ado', azure],
  ['azure_devops', azure],
]);

function urlOf({ source, address, fields }: Requirement): string {
  if (address.startsWith('-')) throw fields.error("A repository's address cannot start with '-'.", 'Correct it.');
  if (source === 'git') return address;
  const provider = fields.get('provider');
  const url = PROVIDERS.get(provider.text() ?? 'github')?.(address);
  if (url !== undefined) return url;
  throw provider.error('There is no such provider.', `Use one of ${[...PROVIDERS.keys()].join(', ')}.`);
}

function revisionOf(requirement: Requirement): string | undefined {
  const revision = textField(requirement, 'revision');
  // To git these would be an option, or a pattern of names.
  if (revision === undefined || !/^[-+^]|[\s:*]/.test(revision)) return revision;
  throw requirement.fields.get('revision').error(`'${revision}' is not a revision.`, 'Give a branch, tag or commit.');
}

/** `git` entries, and `private` ones, which name a repository to reach over SSH. */
export class Git implements PackageSource {
  private readonly releases = once<Promise<Release>>();

  constructor(
    private readonly outline: Outline,
    private readonly newFolder: () => string,
  ) {}

  identify(requirement: Requirement): string {
    const repository = withoutCredentials(urlOf(requirement)).replace(/(\.git)?\/*$/, '');
    return `${repository} ${path.posix.join(textField(requirement, 'subdirectory') ?? '.', '.')}`;
  }

  async choose(demands: Demands): Promise<Release> {
    const [first] = demands;
    const [revision = 'HEAD', other] = new Set(demands.flatMap((requirement) => revisionOf(requirement) ?? []));
    if (other !== undefined) {
      const asked = describeDemands(demands, (requirement) => revisionOf(requirement) ?? 'any revision');
      throw new TerraceError('project', `${first.label} can be installed at one revision only.${asked}`, {
        remedy: 'Make them agree.',
      });
    }
    const key = (name: string): string => `${this.identify(first)} ${name}`;
    const release = await this.releases(key(revision), () => {
      const isQuiet = demands.some(({ fields }) => fields.get('warn-unpinned').flag() === false);
      if (['HEAD', 'main', 'master'].includes(revision) && !isQuiet) {
        const advice = "Give a tag or commit as its 'revision', or set 'warn-unpinned: false'.";
        this.outline.log('warn', `${first.label} follows ${revision}, so an upgrade may bring any change. ${advice}`);
      }
      return this.release(first, revision);
    });
    // The lock will ask for it by its commit.
    return this.releases(key(release.pin.revision ?? revision), () => Promise.resolve(release));
  }

  private async release(requirement: Requirement, revision: string): Promise<Release> {
    const { source, label, fields } = requirement;
    const { folder, commit } = await checkOut(
      { url: urlOf(requirement), label, revision },
      this.newFolder(),
      this.outline,
    );
    const subdirectory = textField(requirement, 'subdirectory');
    const named = path.resolve(folder, subdirectory ?? '.');
    const top = existsSync(named) ? realpathSync(named) : named;
    if (!contains(folder, top)) {
      throw fields.get('subdirectory').error("'subdirectory' leads out of the repository.", 'Name a folder in it.');
    }
    const shown = subdirectory === undefined ? label : `${label}/${subdirectory}`;
    return {
      ...inspectFolder(top, shown, this.outline),
      pin: { [source]: label, provider: textField(requirement, 'provider'), revision: commit, subdirectory },
      description: `${shown} at ${commit.slice(0, 12)}`,
    };
  }
}
