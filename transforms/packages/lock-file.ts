import { createHash } from 'node:crypto';
import { dump } from 'js-yaml';
import { Dict, jsonDumps, type Value } from '../jinja/index.js';
import type { YamlNode } from '../project/files/yaml-node.js';
import { LOCK_FILE, readPackageFile } from '../project/settings/package-list.js';
import type { Outline } from './outline.js';
import { FIELDS, readRequirements, type Requirement } from './requirement.js';

/** A package as the lock holds it. */
export type LockEntry = Readonly<Record<string, string | undefined>>;

export interface Lock {
  readonly file: YamlNode;
  /** Whether it was made from the packages that the project lists now. */
  readonly isCurrent: boolean;
  /** Rendered on demand, as a lock that is out of date may read variables that are gone. */
  pins(): Requirement[];
}

const PORTABLE = '# terrace_hash: ';
const hasUrl = ({ source }: Requirement): boolean => source === 'git' || source === 'tarball';

export function holdsToken(requirement: Requirement): boolean {
  return hasUrl(requirement) && requirement.label !== requirement.written.required(requirement.source);
}

/**
 * dbt's `sha1_hash` covers the rendered URLs, so it changes with each person's token.
 * The portable one covers their labels instead.
 */
function hashOf(requirements: readonly Requirement[], portable: boolean): string {
  const lines = requirements.map((requirement) => {
    const { source, label, fields, written } = requirement;
    const entries = (node: YamlNode): [string, Value][] =>
      node
        .fields()
        .map(({ name, value }) => [name, portable && name === source && hasUrl(requirement) ? label : value]);
    const unset = FIELDS[source].map((name): [string, Value] => [name, name === 'install_prerelease' ? false : null]);
    const all = new Dict([...unset, ...entries(fields), ['unrendered', new Dict(entries(written))]]);
    return jsonDumps(all, { sortKeys: true });
  });
  return createHash('sha1').update(lines.sort().join('\n')).digest('hex');
}

export function readLock({ root, secretGlobals }: Outline, listed: readonly Requirement[]): Lock | undefined {
  const file = readPackageFile(root.files, LOCK_FILE);
  if (!file) return undefined;
  const portable = hashOf(listed, true);
  const withToken = (pin: Requirement): Requirement => {
    const origin = listed.find(({ source, label }) => source === pin.source && label === pin.label);
    return origin && holdsToken(origin) ? { ...pin, address: origin.address } : pin;
  };
  return {
    file,
    isCurrent:
      [hashOf(listed, false), portable].some((hash) => hash === file.get('sha1_hash').value) ||
      file.source.text.includes(PORTABLE + portable),
    pins: () => readRequirements(file.get('packages'), LOCK_FILE, secretGlobals).map(withToken),
  };
}

export function lockText(entries: readonly LockEntry[], listed: readonly Requirement[]): string {
  // dbt could not install from a URL that has lost its token, so it must find such a lock out of date.
  const sha1_hash = hashOf(listed, listed.some(holdsToken));
  return withPortableHash(dump({ packages: entries, sha1_hash }, { sortKeys: true, lineWidth: -1 }), listed);
}

/** A current lock's text, with what makes it current for those whose token differs. dbt skips the comment. */
export function withPortableHash(text: string, listed: readonly Requirement[]): string {
  const portable = hashOf(listed, true);
  return text.includes(portable) ? text : `${text.trimEnd()}\n${PORTABLE}${portable}\n`;
}
