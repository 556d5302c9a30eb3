import { dump } from 'js-yaml';
import { TerraceError } from '../diagnostics/error.js';
import { positionOf, type SourceText } from '../diagnostics/location.js';
import { Dict } from '../jinja/index.js';
import type { PackageFiles } from '../project/files/package-files.js';
import type { YamlNode } from '../project/files/yaml-node.js';
import { parsePackageFile, readPackageList } from '../project/settings/package-list.js';
import { toJson, type Json } from '../project/values/conversion.js';

export type AddedSource = 'hub' | 'git' | 'local';

function entryOf(given: string, source: AddedSource): Record<string, Json> {
  if (source === 'local') return { local: given };
  // An `@` before the host belongs to the URL.
  const [, address, version] = /^((?!\w+:\/\/[^/]*@[^@]*$).+)@([^@:]+)$/.exec(given) ?? [];
  if (address === undefined || version === undefined) {
    throw new TerraceError('usage', `--add-package needs a ${source === 'git' ? 'revision' : 'version'} after '@'.`, {
      remedy: "Write, for example, dbt-labs/dbt_utils@1.3.0 or 'dbt-labs/dbt_utils@>=1.0.0,<2.0.0'.",
    });
  }
  if (source === 'git') return { git: address, revision: version };
  return { package: address, version: version.includes(',') ? version.split(',').map((part) => part.trim()) : version };
}

const yaml = (value: Json): string => dump(value, { lineWidth: -1 });

/** The project's list of packages with one entry added or changed. The other lines stay as they are. */
export function withPackage(files: PackageFiles, given: string, source: AddedSource): SourceText {
  const entry = entryOf(given, source);
  const list = readPackageList(files);
  const items = list?.items() ?? [];
  const key = source === 'hub' ? 'package' : source;
  const old = items.find((item) => item.get(key).value === entry[key] && !item.has('subdirectory'));
  const added = { ...(old && (toJson(old.value) as object)), ...entry };

  const { path, text } = list?.source ?? files.readSettings('packages') ?? { path: 'packages.yml', text: '' };
  const lines = text.trimEnd().split('\n');
  const span = spanOf(old ?? items.at(-1), lines);
  if (span) {
    const written = yaml([added]).trimEnd().replace(/^/gm, span.indent);
    lines.splice(old ? span.start : span.end, old ? span.end - span.start : 0, written);
    return { path, text: `${lines.join('\n')}\n` };
  }
  // There is no list yet, or it is in brackets. Only the comments on lines of their own can be kept.
  const whole = parsePackageFile({ path, text }).value;
  const packages = [...items.filter((item) => item !== old).map(({ value }) => toJson(value)), added];
  const comments = lines.filter((line) => /^\s*#/.test(line));
  return { path, text: [...comments, yaml({ ...(toJson(whole ?? new Dict()) as object), packages })].join('\n') };
}

/** The lines of an item that starts with `- `. */
function spanOf(
  item: YamlNode | undefined,
  lines: string[],
): { start: number; end: number; indent: string } | undefined {
  const start = item ? positionOf(item).line - 1 : -1;
  const indent = /^( *)- /.exec(lines[start] ?? '')?.[1];
  if (indent === undefined) return undefined;
  let end = start + 1;
  for (let index = end; index < lines.length; index++) {
    if (/^\s*(#|$)/.test(lines[index] ?? '')) continue;
    if (!lines[index]?.startsWith(`${indent} `)) break;
    end = index + 1;
  }
  return { start, end, indent };
}
