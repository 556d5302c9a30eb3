import { z } from 'zod';
import { TerraceError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { admitsTerrace } from '../../project/settings/dbt-version.js';
import { dbtVariable } from '../../project/settings/options.js';
import { parsePackageFile } from '../../project/settings/package-list.js';
import * as versions from '../../project/settings/versions.js';
import { DBT_VERSION } from '../../project/templates/base-context.js';
import type { Outline } from '../outline.js';
import { readRequirements, type Requirement } from '../requirement.js';
import type { Http } from './http.js';
import { describeDemands, once, type Demands, type PackageSource, type Release } from './source.js';

const Published = z.object({
  name: z.string(),
  packages: z.array(z.unknown()).nullish(),
  require_dbt_version: z.union([z.string(), z.array(z.string())]).catch([]),
  downloads: z.object({ tarball: z.string() }),
});
const Listing = z.object({
  redirectnamespace: z.string().nullish(),
  redirectname: z.string().nullish(),
  versions: z.record(z.string(), Published),
});
type Candidate = versions.Version & z.infer<typeof Published>;

function rangeOf({ fields }: Requirement): versions.Version[] {
  const range = versions.readRange(fields.get('version'));
  if (range.length > 0) return range;
  throw fields.error("'version' is missing here.", 'Add one, or a range such as [">=1.2.0", "<2.0.0"].');
}

function fitsTerrace({ require_dbt_version: required }: Candidate): boolean {
  const bounds = [required].flat().flatMap((text) => text.split(','));
  return admitsTerrace(bounds.flatMap((text) => versions.parseVersion(text.trim()) ?? []));
}

/** The dbt package hub, or a mirror of it. */
export class Hub implements PackageSource {
  private readonly listings = once<Promise<Candidate[]>>();
  private readonly releases = once<Release>();

  constructor(
    private readonly outline: Outline,
    private readonly http: Http,
    private readonly download: (url: string, label: string) => Promise<string>,
  ) {}

  identify({ address, fields }: Requirement): string {
    if (/^\w[\w.-]*\/\w[\w.-]*$/.test(address)) return address;
    throw fields.error(`'${address}' cannot name a hub package.`, 'Write its owner and its name: dbt-labs/dbt_utils.');
  }

  async choose(demands: Demands): Promise<Release> {
    const id = this.identify(demands[0]);
    const range = demands.flatMap(rangeOf);
    const wantsPrerelease =
      range.some(({ prerelease }) => prerelease) ||
      demands.some(({ fields }) => fields.get('install_prerelease').flag() ?? fields.get('install-prerelease').flag());
    const published = await this.listings(id, () => this.list(id));
    const offered = published.filter(({ prerelease }) => wantsPrerelease || !prerelease);
    const usable = offered.filter((candidate) => !this.outline.versionCheck || fitsTerrace(candidate));
    const chosen = usable.findLast((candidate) => versions.satisfies(candidate, range));
    if (chosen) return this.releases(`${id} ${chosen.text}`, () => this.release(id, chosen, usable.at(-1)));

    const asked = describeDemands(demands, (requirement) => versions.describeRange(rangeOf(requirement)));
    const unfit = offered.findLast((candidate) => versions.satisfies(candidate, range));
    throw new TerraceError('project', `No version of ${id} fits.${asked}`, {
      remedy: unfit
        ? `${unfit.text} would, but does not allow dbt ${DBT_VERSION}. Ask for another, or pass --no-version-check.`
        : `Change a range. The newest versions are: ${versions.describeRange(published.slice(-10)) || 'none'}.`,
    });
  }

  private release(id: string, chosen: Candidate, newest = chosen): Release {
    const label = `${id} ${chosen.text}`;
    const list = parsePackageFile({
      path: `${label} on the hub`,
      text: JSON.stringify(chosen.packages ?? [], null, 1),
    });
    return {
      name: chosen.name,
      pin: { package: id, version: chosen.text },
      description: newest === chosen ? label : `${label} (the newest is ${newest.text})`,
      requirements: () => readRequirements(list, label, this.outline.secretGlobals),
      fetch: () => this.download(chosen.downloads.tarball, label),
    };
  }

  /** Oldest first. */
  private async list(id: string): Promise<Candidate[]> {
    const listing = await this.read(id, Listing);
    if (!listing) {
      const names = (await this.read('index', z.array(z.string())).catch(() => undefined)) ?? [];
      const remedy = didYouMean(id, names) ?? 'Check its name, and DBT_PACKAGE_HUB_URL if that is set.';
      throw new TerraceError('project', `The hub has no package ${id}.`, { remedy });
    }
    const [owner, name] = id.split('/');
    const renamed = [listing.redirectnamespace ?? owner, listing.redirectname ?? name].join('/');
    if (renamed !== id) this.outline.log('warn', `${id} is now ${renamed}. Newer versions come only under that name.`);
    const candidates = Object.entries(listing.versions).flatMap(([text, published]) => {
      const version = versions.parseVersion(text);
      return version ? { ...version, ...published } : [];
    });
    return candidates.sort(versions.compareVersions);
  }

  private async read<T>(name: string, schema: z.ZodType<T>): Promise<T | undefined> {
    const hub = dbtVariable(this.outline.env, 'PACKAGE_HUB_URL') ?? 'https://hub.getdbt.com';
    const url = `${hub.replace(/\/+$/, '')}/api/v1/${name}.json`;
    const body = await this.http.get(url, url);
    try {
      return body && schema.parse(JSON.parse(body.toString()));
    } catch {
      throw new TerraceError('project', `The answer from ${url} is not a hub's.`, {
        remedy: 'Check DBT_PACKAGE_HUB_URL, and any proxy on the way.',
      });
    }
  }
}
