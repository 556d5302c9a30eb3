import { didYouMean } from '../diagnostics/suggest.js';
import { withoutCredentials } from '../diagnostics/url-credentials.js';
import { Float, str, type Globals } from '../jinja/index.js';
import { isSettingsFile } from '../project/files/settings-file.js';
import type { YamlNode } from '../project/files/yaml-node.js';
import { SOURCE_KEYS } from '../project/settings/package-list.js';
import { hasTemplate, renderYaml } from '../project/templates/yaml-templates.js';

export type Source = (typeof SOURCE_KEYS)[number];

/** One entry of a list of packages, or of the lock. */
export interface Requirement {
  readonly source: Source;
  /** The hub name, URL or folder. It may hold a secret. */
  readonly address: string;
  /** The address as written, less any token. It is what messages and the lock hold. */
  readonly label: string;
  /** The project that lists it. */
  readonly askedBy: string;
  readonly fields: YamlNode;
  /** `fields`, before rendering. */
  readonly written: YamlNode;
}

const GIT_FIELDS = ['revision', 'subdirectory', 'warn-unpinned'];

/** Beside the source's own key, and `name`. */
export const FIELDS: Readonly<Record<Source, readonly string[]>> = {
  package: ['version', 'install_prerelease'],
  git: GIT_FIELDS,
  private: ['provider', ...GIT_FIELDS],
  tarball: [],
  local: [],
};

export function readRequirements(list: YamlNode | undefined, askedBy: string, globals: Globals): Requirement[] {
  return (list?.items() ?? []).map((written) => {
    const source = SOURCE_KEYS.find((key) => written.has(key));
    if (!source) {
      throw written.error('This entry names no package.', `Start it with one of ${SOURCE_KEYS.join(', ')}.`);
    }
    for (const field of written.fields()) checkField(field, source);
    const fields = renderYaml(written, globals).mapFields(({ name, value }) =>
      // dbt hashes each number as text, except a bare one with a point, such as 1.0.
      ['number', 'bigint'].includes(typeof value) ||
      (value instanceof Float && typeof written.get(name).value === 'string')
        ? str(value)
        : value,
    );
    const address = fields.required(source);
    if (source === 'tarball') fields.required('name');
    const label = source === 'package' ? address : withoutCredentials(written.required(source));
    return { source, address, label, askedBy, fields, written };
  });
}

function checkField(field: YamlNode, source: Source): void {
  const known = [source, 'name', ...FIELDS[source]];
  // dbt's docs spell it with a hyphen, and dbt-core with an underscore.
  if (!known.includes(field.name.replace('install-prerelease', 'install_prerelease'))) {
    const remedy = didYouMean(field.name, known) ?? `Remove it. The fields are ${known.join(', ')}.`;
    throw field.error(`'${field.name}' is not a field of a '${source}' entry.`, remedy);
  }
  if (isSettingsFile(field.source.path, 'dependencies') && hasTemplate(str(field.value))) {
    throw field.error('dependencies.yml cannot hold templates.', "Move 'packages' to packages.yml.");
  }
}

/** A field that YAML may have read as a number, such as `revision: 1.0`. */
export function textField({ fields }: Requirement, name: string): string | undefined {
  const { value } = fields.get(name);
  return value === null || value === '' ? undefined : str(value);
}
