import { Dict, runSync, str, type Globals } from '../../jinja/index.js';
import { readProjectFile } from '../files/package-files.js';
import { YamlNode } from '../files/yaml-node.js';
import type { ColumnProperties, Properties } from '../manifest.js';
import type { Project } from '../project.js';
import { isHookKey, setting, settingsIn, type Setting } from '../settings/config.js';
import type { Package } from '../settings/package.js';
import { globalsOf } from '../templates/base-context.js';
import { VarFunction } from '../templates/vars.js';
import { hasTemplate, renderString, renderYaml } from '../templates/yaml-templates.js';
import { readConstraints } from './constraints.js';
import { docFunction, type DocBlocks } from './doc-blocks.js';
import type { Placement } from './draft.js';
import { warnOfStrayKeys } from './misspellings.js';

const SECTIONS = [
  ...(['models', 'seeds', 'snapshots', 'analyses', 'functions', 'macros', 'data_tests', 'sources'] as const),
  ...(['unit_tests', 'exposures', 'groups', 'metrics', 'semantic_models', 'saved_queries'] as const),
];
export type Section = (typeof SECTIONS)[number];

/** One item of a list such as `models:` in a property file. */
export interface Entry extends Placement {
  readonly section: Section;
  /** Rendered, apart from descriptions, tests, hooks and what the semantic layer renders itself. */
  readonly yaml: YamlNode;
  readonly globals: Globals;
}

const DEFERRED = ['description', 'tests', 'data_tests', 'loaded_at_query', 'filter'];
const DEFERRED_IN_QUERIES = ['where', 'group_by', 'order_by'];

export function loadEntries(project: Project, owner: Package, docs: DocBlocks): Entry[] {
  const globals = globalsOf(project.context, {
    var: new VarFunction(project.vars.get(owner.name) ?? new Map()),
    doc: docFunction(docs, project.root.name, owner.name),
  });
  const { model, seed, snapshot, analysis, macro, test } = owner.paths;
  const folders = [model, seed, snapshot, analysis, macro, test, functionPaths(owner)].flat();
  return owner.files.find(folders, '.yml', '.yaml').flatMap((file) => {
    const source = readProjectFile(file);
    // As in dbt, a block of text at the very end of a file has no final line break.
    const document = YamlNode.parse({ ...source, text: source.text.trimEnd() });
    if (owner === project.root) warnOfStrayKeys(project, document, SECTIONS);
    return SECTIONS.flatMap((section) => {
      // The columns of a unit test's rows may have any name.
      const isDeferred = (key: string): boolean =>
        section === 'unit_tests'
          ? key === 'description'
          : isHookKey(key) ||
            DEFERRED.includes(key) ||
            (section === 'saved_queries' && DEFERRED_IN_QUERIES.includes(key));
      return document
        .get(section)
        .items()
        .map((item) => ({ project, owner, file, globals, section, yaml: renderYaml(item, globals, isDeferred) }));
    });
  });
}

export function functionPaths({ settings }: Package): string[] {
  const given = settings.get('function-paths');
  return given.present ? given.texts() : ['functions'];
}

export function propertiesOf({ owner, file, yaml }: Entry): Properties {
  return { packageName: owner.name, file, yaml };
}

export function readDescription(holder: YamlNode, globals: Globals): string {
  const node = holder.get('description');
  const text = node.present ? str(node.value) : '';
  return hasTemplate(text) ? runSync(renderString(text, globals, node)) : text;
}

/** dbt 1.10 moved some keys under `config:`; both places occur. */
export function settingsOn(holder: YamlNode, outside: readonly string[] = ['tags', 'meta']): Setting[] {
  const fields = outside.filter((key) => holder.has(key)).map((key) => holder.get(key));
  const given = fields.filter(({ name, present }) => present || (name !== 'tags' && name !== 'meta'));
  return [...given.map((field) => setting(field.name, field.value, field)), ...settingsIn(holder.get('config'))];
}

export function readTags(holder: YamlNode): string[] {
  return [...holder.get('tags').texts(), ...holder.get('config').get('tags').texts()];
}

export function readColumn(yaml: YamlNode, globals: Globals): ColumnProperties {
  return {
    name: yaml.required('name'),
    description: readDescription(yaml, globals),
    dataType: yaml.get('data_type').text(),
    meta: yaml.get('config').get('meta').value ?? yaml.get('meta').value ?? new Dict(),
    tags: readTags(yaml),
    quote: yaml.get('quote').flag(),
    constraints: readConstraints(yaml),
    yaml,
  };
}
