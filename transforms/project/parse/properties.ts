import { describeLocation } from '../../diagnostics/location.js';
import { unsupported } from '../../diagnostics/unsupported.js';
import { Dict, runSync, str, type Globals } from '../../jinja/index.js';
import { readProjectFile } from '../files/package-files.js';
import { YamlNode } from '../files/yaml-node.js';
import type { ColumnProperties } from '../manifest.js';
import type { Project } from '../project.js';
import { isHookKey } from '../settings/config.js';
import type { Package } from '../settings/package.js';
import { globalsOf } from '../templates/base-context.js';
import { VarFunction } from '../templates/vars.js';
import { hasTemplate, renderString, renderYaml } from '../templates/yaml-templates.js';
import { docFunction, type DocBlocks } from './doc-blocks.js';
import type { Placement } from './draft.js';

/** One item under `models:`, `seeds:`, `sources:` or `data_tests:` in a property file. */
export interface Entry extends Placement {
  /** Rendered, apart from descriptions, tests and hooks. */
  readonly yaml: YamlNode;
  readonly globals: Globals;
}

export interface Properties {
  /** Models and seeds share one namespace, and dbt lets either list describe either. */
  readonly described: ReadonlyMap<string, Entry>;
  readonly singularTests: ReadonlyMap<string, Entry>;
  readonly sources: readonly Entry[];
}

const UNSUPPORTED_SECTIONS = { snapshots: 'snapshots', unit_tests: 'unit tests', functions: 'user-defined functions' };

const isDeferred = (key: string): boolean =>
  isHookKey(key) || ['description', 'tests', 'data_tests', 'loaded_at_query', 'filter'].includes(key);

export function loadProperties(project: Project, owner: Package, docs: DocBlocks): Properties {
  const globals = globalsOf(project.context, {
    var: new VarFunction(project.vars.get(owner.name) ?? new Map()),
    doc: docFunction(docs, project.root.name, owner.name),
  });
  const { model, seed, snapshot, analysis, macro, test } = owner.paths;
  const described = new Map<string, Entry>();
  const singularTests = new Map<string, Entry>();
  const sources: Entry[] = [];

  for (const file of owner.files.find([model, seed, snapshot, analysis, macro, test].flat(), '.yml', '.yaml')) {
    const document = YamlNode.parse(readProjectFile(file));
    const entries = (section: string): Entry[] =>
      document
        .get(section)
        .items()
        .map((item) => ({ project, owner, file, globals, yaml: renderYaml(item, globals, isDeferred) }));
    for (const [section, feature] of Object.entries(UNSUPPORTED_SECTIONS)) {
      if (document.get(section).items().length > 0) throw unsupported(feature, document.get(section));
    }
    for (const entry of [...entries('models'), ...entries('seeds')]) addOnce(described, entry);
    for (const entry of entries('data_tests')) addOnce(singularTests, entry);
    sources.push(...entries('sources'));
  }
  return { described, singularTests, sources };
}

function addOnce(entries: Map<string, Entry>, entry: Entry): void {
  const name = entry.yaml.required('name');
  if (entry.yaml.get('versions').present) throw unsupported('model versions', entry.yaml.get('versions'));
  const twin = entries.get(name);
  if (twin) {
    const remedy = `Merge the two entries. The other is at ${describeLocation(twin.yaml)}.`;
    throw entry.yaml.error(`'${name}' is described twice.`, remedy);
  }
  entries.set(name, entry);
}

export function readDescription(holder: YamlNode, globals: Globals): string {
  const node = holder.get('description');
  const text = node.present ? str(node.value) : '';
  return hasTemplate(text) ? runSync(renderString(text, globals, node)) : text;
}

/** dbt 1.10 moved `tags` and `meta` under `config:`; both places occur. */
export function readTags(holder: YamlNode): string[] {
  return [...holder.get('tags').texts(), ...holder.get('config').get('tags').texts()];
}

export function readColumns(holder: YamlNode, globals: Globals): ColumnProperties[] {
  return holder
    .get('columns')
    .items()
    .map((column) => ({
      name: column.required('name'),
      description: readDescription(column, globals),
      dataType: column.get('data_type').text(),
      meta: column.get('config').get('meta').value ?? column.get('meta').value ?? new Dict(),
      tags: readTags(column),
    }));
}
