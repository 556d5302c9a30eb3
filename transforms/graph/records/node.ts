import { TerraceError } from '../../diagnostics/error.js';
import path from 'node:path';
import { str } from '../../jinja/index.js';
import type { ProjectFile } from '../../project/files/package-files.js';
import { externalLocationOf } from '../../project/external-location.js';
import { isStored, type Manifest, type Node, type Properties, type SourceNode } from '../../project/manifest.js';
import { isEnabled } from '../../project/parse/node-index.js';
import { Config } from '../../project/settings/config.js';
import type { Dialect } from '../../warehouses/dialect.js';
import { seedChecksum } from './checksums.js';
import { codeFields, dependencies } from './code.js';
import { configRecord } from './config.js';
import { fieldsOf, type Fields } from './fields.js';
import { sourceFields } from './source.js';
import { unitTestFields } from './unit-test.js';
import { unrenderedConfig } from './unrendered.js';

/** Where each kind stands in the manifest and in `graph`. */
export const SECTION_OF: Readonly<Record<Node['kind'], string>> = {
  ...{ model: 'nodes', seed: 'nodes', snapshot: 'nodes', analysis: 'nodes', test: 'nodes', operation: 'nodes' },
  ...{ source: 'sources', exposure: 'exposures', metric: 'metrics', semantic_model: 'semantic_models' },
  ...{ saved_query: 'saved_queries', unit_test: 'unit_tests', function: 'functions' },
};

/**
 * The nodes of the manifest's sections, and those under its `disabled`. dbt keeps a test of something that is missing
 * or disabled among the first, though with `enabled: false`.
 */
export function recordedNodes(manifest: Manifest): Record<'listed' | 'disabled', Node[]> {
  const isStranded = (node: Node): boolean => node.kind === 'test' && isEnabled(node);
  const stranded = manifest.disabled.filter(isStranded).map((node) => {
    const settings = node.config.settings.map((each) => (each.key === 'enabled' ? { ...each, value: false } : each));
    const found = node.references.flatMap((reference) => manifest.find(reference, node.packageName)?.id ?? []);
    return { ...node, config: new Config(settings), dependsOn: [...new Set(found)] };
  });
  return {
    listed: [...manifest.nodes.values(), ...stranded],
    disabled: manifest.disabled.filter((node) => !isStranded(node)),
  };
}

/** From the folder that was searched. */
export function searchedPath({ folders, packagePath }: ProjectFile): string {
  return [...folders, path.posix.basename(packagePath)].join('/');
}

/** A node under the keys of dbt's manifest. With no `manifest`, it leaves out what needs another node or a file. */
export function nodeRecord(given: Node, dialect: Dialect, manifest?: Manifest): Fields {
  const shown = given.kind === 'operation' ? given.shownSettings : undefined;
  const node = shown ? { ...given, config: new Config([...given.config.settings, ...shown]) } : given;
  const config = configRecord(node);
  return {
    name: node.name,
    resource_type: node.kind,
    package_name: node.packageName,
    path: node.kind === 'source' ? node.file.packagePath : searchedPath(node.file),
    original_file_path: node.file.packagePath,
    unique_id: node.id,
    fqn: node.fqn,
    config,
    ...(node.kind !== 'unit_test' && { unrendered_config: unrenderedConfig(node) }),
    created_at: 0,
    ...particulars(node, config, dialect, manifest),
  };
}

function particulars(node: Node, config: Fields, dialect: Dialect, manifest: Manifest | undefined): Fields {
  if (node.kind === 'source') return { ...sourceFields(node), relation_name: listedName(node, dialect) };
  if (node.kind !== 'unit_test' && !('fields' in node)) {
    const checksum = node.kind === 'seed' && manifest ? { checksum: seedChecksum(node) } : {};
    return Object.assign(
      codeFields(node, config),
      { relation_name: isStored(node) ? dialect.relation(node.relation) : null },
      checksum,
    );
  }
  const parent = manifest?.nodes.get(node.dependsOn[0] ?? '')?.relation;
  const { depends_on, refs, sources, metrics } = dependencies(node);
  const { description, group, tags } = node;
  if (node.kind === 'unit_test') return { ...unitTestFields(node), description, depends_on, schema: parent?.schema };

  const own = { description, depends_on, refs, ...fieldsOf(node.fields) };
  if (node.kind === 'exposure') return { ...own, sources, metrics, meta: config.meta, tags: config.tags };
  if (node.kind === 'metric') return { ...own, sources: [], metrics: [], group };
  if (node.kind === 'saved_query') return { ...own, group, tags: [...tags].sort() };
  const relation = parent && {
    alias: parent.identifier,
    schema_name: parent.schema,
    database: parent.database,
    relation_name: dialect.relation(parent),
  };
  return { ...own, group, node_relation: relation };
}

export function groupRecords({ groups }: Manifest): Record<string, Fields> {
  const record = (name: string, { packageName, file, yaml }: Properties): [string, Fields] => {
    const id = `group.${packageName}.${name}`;
    const description = yaml.get('description');
    return [
      id,
      {
        name,
        resource_type: 'group',
        package_name: packageName,
        path: searchedPath(file),
        original_file_path: file.packagePath,
        unique_id: id,
        owner: { email: null, name: null, ...fieldsOf(yaml.get('owner').value) },
        description: description.present ? str(description.value) : null,
        config: { meta: {}, ...fieldsOf(yaml.get('config').value) },
      },
    ];
  };
  return Object.fromEntries([...groups].map(([name, group]) => record(name, group)));
}

function listedName(node: SourceNode, dialect: Dialect): string {
  const name = dialect.relation({ ...node.relation, quoting: node.listedQuoting });
  try {
    return externalLocationOf(node, dialect) ?? name;
  } catch (error) {
    // The fault is reported when something reads the source.
    if (error instanceof TerraceError) return name;
    throw error;
  }
}
