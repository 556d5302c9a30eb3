import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import { describeLocation } from '../../diagnostics/location.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import { findSettingsFile } from '../files/settings-file.js';
import type { Node } from '../manifest.js';
import type { Project } from '../project.js';
import { Config, settingsForPath } from '../settings/config.js';
import { readHooks } from '../settings/hooks.js';
import type { Package } from '../settings/package.js';
import { readRowSecurity } from '../settings/row-security.js';
import { readConstraints } from './constraints.js';
import { findDefinitions, type Definition } from './definitions.js';
import { descriptionsIn, type Description } from './descriptions.js';
import { draft, type Draft } from './draft.js';
import { draftExposure } from './exposures.js';
import { draftGenericTests } from './generic-tests.js';
import { isEnabled } from './node-index.js';
import { propertiesOf, readColumn, readDescription, type Entry, type Section } from './properties.js';
import { draftSemanticLayer } from './semantic/semantic-layer.js';
import { draftSources } from './sources.js';
import { draftUnitTests } from './unit-tests.js';

/** Models, seeds and snapshots share their names, and dbt lets the list of one describe another. */
const NAMESPACE_OF_KIND = {
  model: 'ref',
  seed: 'ref',
  snapshot: 'ref',
  analysis: 'analysis',
  function: 'function',
  test: 'test',
};
const NAMESPACE_OF_SECTION: Partial<Record<Section, string>> = {
  ...{ models: 'ref', seeds: 'ref', snapshots: 'ref' },
  ...{ analyses: 'analysis', functions: 'function', data_tests: 'test' },
};

/** Every node that the files of a project and its packages declare, enabled or not. */
export function draftProject(project: Project, entries: readonly Entry[]): Draft[] {
  const definitions = project.packages.flatMap((owner) => findDefinitions(project, owner, entries));
  const descriptions = entries.filter(({ section }) => section in NAMESPACE_OF_SECTION).flatMap(descriptionsIn);
  const described = pair(project, definitions, descriptions);
  const defined = definitions.map((definition) => draftDefinition(definition, described.get(definition)));
  const models = defined.flatMap(({ node }) => (node.kind === 'model' ? [node] : []));
  const inSection = (name: Section): Entry[] => entries.filter(({ section }) => section === name);
  const tests = descriptions
    .filter(({ entry }) => NAMESPACE_OF_SECTION[entry.section] === 'ref')
    .flatMap(({ entry, name, version, columns, testHolder }) =>
      draftGenericTests(
        entry,
        { kind: 'ref', name, packageName: undefined, version },
        { columns, testHolder, tags: [] },
      ),
    );
  return [
    ...defined.filter(({ node }) => node.kind !== 'test'),
    ...draftSources(inSection('sources')),
    ...tests,
    ...defined.filter(({ node }) => node.kind === 'test'),
    ...project.packages.flatMap((owner) => draftOperations(project, owner)),
    ...inSection('unit_tests').flatMap((entry) => draftUnitTests(entry, models)),
    ...inSection('exposures').map(draftExposure),
    ...draftSemanticLayer(entries),
  ];
}

/** An entry describes the node of that name in its own package or, if none there is enabled, in any other. */
function pair(
  project: Project,
  definitions: readonly Definition[],
  descriptions: readonly Description[],
): Map<Definition, Description> {
  const byName = new Map<string, Definition[]>();
  for (const definition of definitions) {
    const key = `${NAMESPACE_OF_KIND[definition.kind]} ${definition.name}`;
    byName.set(key, [...(byName.get(key) ?? []), definition]);
  }
  const isOn = (definition: Definition): boolean => isEnabled(draftDefinition(definition, undefined).node);
  const paired = new Map<Definition, Description>();
  for (const description of descriptions) {
    const { entry, name, stems, version } = description;
    const named =
      stems.map((stem) => byName.get(`${NAMESPACE_OF_SECTION[entry.section] ?? ''} ${stem}`)).find(Boolean) ?? [];
    const own = named.filter(({ owner }) => owner === entry.owner);
    const others = named.length > own.length && !own.some(isOn) ? named.filter(isOn) : [];
    for (const definition of [others, own, named].find((some) => some.length > 0) ?? []) {
      const twin = paired.get(definition);
      const remedy = twin && `Merge the two entries. The other is at ${describeLocation(twin.entry.yaml)}.`;
      if (twin) throw entry.yaml.error(`'${name}' is described twice.`, remedy);
      paired.set(definition, description);
    }
    if (named.length > 0) continue;
    const wanted = stems[0] ?? name;
    const message =
      version === undefined
        ? `'${name}' is described here, but no file defines it.`
        : `Version ${str(version)} of '${name}' has no file named ${wanted}.sql.`;
    const names = definitions.map((definition) => definition.name);
    const remedy = didYouMean(wanted, names) ?? 'Remove the entry, or add the file.';
    // If its file was renamed, the rows would be published with no policy.
    if (readRowSecurity(new Config(description.settings)))
      throw entry.yaml.error(`${message} So its row security guards nothing.`, remedy);
    project.invocation.log('warn', formatDiagnostic({ message, location: entry.yaml, remedy }), 'NoNodeForYamlKey');
  }
  return paired;
}

function draftDefinition(definition: Definition, description: Description | undefined): Draft {
  const { kind, folders } = definition;
  const { name = definition.name, version, latestVersion, settings = [] } = description ?? {};
  const names = version === undefined ? [name] : [name, `v${str(version)}`];
  const { fault, ...documented } = description ? documentation(description) : {};
  const drafted = draft(definition, { kind, folders, names, weaker: settings }, (shared) => {
    const node = { ...shared, name, ...documented };
    if (definition.kind === 'seed') return { ...node, kind: 'seed' };
    const { code } = definition;
    if (definition.kind !== 'model') return { ...node, kind: definition.kind, code };
    const constraints = description ? readConstraints(description.entry.yaml) : [];
    return { ...node, kind: 'model', code, version, latestVersion, constraints };
  });
  return { ...drafted, fault };
}

function documentation({
  entry,
  columns,
}: Description): Partial<Pick<Node, 'description' | 'columns' | 'properties'> & Pick<Draft, 'fault'>> {
  try {
    const read = columns.map((column) => readColumn(column, entry.globals));
    return {
      description: readDescription(entry.yaml, entry.globals),
      // A version's own column takes the place of the shared one of that name.
      columns: [...new Map(read.map((column) => [column.name, column])).values()],
      properties: propertiesOf(entry),
    };
  } catch (error) {
    if (error instanceof TerraceError) return { fault: error };
    throw error;
  }
}

function draftOperations(project: Project, owner: Package): Draft[] {
  const file = owner.files.describe(findSettingsFile(owner.files.directory, 'dbt_project') ?? 'dbt_project.yml', [
    'hooks',
  ]);
  return (['on-run-start', 'on-run-end'] as const).flatMap((when) => {
    const declared = owner.settings.get(when);
    return readHooks(declared.value, declared).map((hook, index) => {
      const outline = { kind: 'operation', names: [`${owner.name}-${when}-${index}`] } as const;
      return draft({ project, owner, file }, outline, (shared) => {
        const holders = [...new Set([owner, project.root])];
        const shownSettings = holders.flatMap(({ settings }) => settingsForPath(settings.get('models'), shared.fqn));
        return { ...shared, tags: [when], when, hook, shownSettings };
      });
    });
  });
}
