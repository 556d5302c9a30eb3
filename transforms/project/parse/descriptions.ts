import { didYouMean } from '../../diagnostics/suggest.js';
import { Float, str, type Value } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { Setting } from '../settings/config.js';
import { settingsOn, type Entry } from './properties.js';

/** What a property file says of one node. An entry with `versions` describes one node for each. */
export interface Description {
  readonly entry: Entry;
  readonly name: string;
  /** The names that the node's file may have, the likeliest first. */
  readonly stems: readonly string[];
  readonly version?: Value;
  readonly latestVersion?: Value;
  readonly settings: readonly Setting[];
  readonly columns: readonly YamlNode[];
  /** What holds the tests that belong to no column. */
  readonly testHolder: YamlNode;
}

export function descriptionsIn(entry: Entry): Description[] {
  const { yaml } = entry;
  const name = yaml.required('name');
  const settings = settingsOn(yaml, ['meta']);
  const columns = yaml.get('columns').items();
  const versions = entry.section === 'models' ? yaml.get('versions').items() : [];
  if (versions.length === 0) return [{ entry, name, stems: [name], settings, columns, testHolder: yaml }];

  const latestVersion = latestAmong(versions, yaml.get('latest_version'));
  return versions.map((own) => {
    const version = own.get('v').value;
    const file = own.get('defined_in').text();
    const hasTests = own.get('tests').present || own.get('data_tests').present;
    return {
      entry: { ...entry, yaml: yaml.overlaidWith(own) },
      name,
      stems: file ? [file] : [`${name}_v${str(version)}`, ...(str(version) === str(latestVersion) ? [name] : [])],
      version,
      latestVersion,
      settings: [...settings, ...settingsOn(own, ['meta'])],
      columns: columnsOfVersion(columns, own.get('columns').items()),
      testHolder: hasTests ? own : yaml,
    };
  });
}

/** Versions are compared as numbers where both are, and otherwise as text. */
export function compareVersions(a: Value, b: Value): number {
  const [x, y] = [str(a), str(b)];
  const difference = Number(x) - Number(y);
  return Number.isNaN(difference) ? Number(x > y) - Number(x < y) : difference;
}

function latestAmong(versions: readonly YamlNode[], named: YamlNode): Value {
  const seen = new Map<string, Value>();
  for (const item of versions) {
    const { value } = item.get('v');
    if (typeof value !== 'string' && typeof value !== 'number' && !(value instanceof Float))
      throw item.error("This version has no 'v'.", "Write, for example, '- v: 2'.");
    if (seen.has(str(value))) throw item.error(`Version ${str(value)} is listed twice.`, 'Remove one.');
    seen.set(str(value), value);
  }
  if (!named.present) return [...seen.values()].sort(compareVersions).at(-1) ?? null;
  if (seen.has(str(named.value))) return named.value;
  throw named.error(`There is no version ${str(named.value)}.`, `Use one of ${[...seen.keys()].join(', ')}.`);
}

function columnsOfVersion(shared: readonly YamlNode[], listed: readonly YamlNode[]): YamlNode[] {
  const own = listed.filter((item) => item.has('name'));
  const rule = listed.find((item) => !item.has('name'));
  const include = rule?.get('include').texts() ?? ['all'];
  const exclude = rule?.get('exclude').texts() ?? [];
  const isAll = !Array.isArray(rule?.get('include').value) && ['all', '*', undefined].includes(include[0]);
  const names = shared.map((column) => column.required('name'));
  if (rule && !isAll && typeof rule.get('include').value === 'string')
    throw rule.error(
      "'include' must be 'all' or a list.",
      didYouMean(include[0] ?? '', names) && `Write [${include.join()}].`,
    );
  const inherited = shared.filter((column) => {
    const name = column.required('name');
    return (isAll || include.includes(name)) && !exclude.includes(name);
  });
  return [...inherited, ...own];
}
