import path from 'node:path';
import { Dict, repr, str, type Value } from '../../jinja/index.js';
import type { YamlNode } from '../../project/files/yaml-node.js';
import type {
  GenericTest,
  ModelNode,
  Node,
  Properties,
  ResourceNode,
  SourceNode,
  TestNode,
  UnitTestNode,
} from '../../project/manifest.js';
import { testNames } from '../../project/parse/test-names.js';
import { CONFIG_KEYS } from '../../project/parse/generic-tests.js';
import { asList, type Setting } from '../../project/settings/config.js';
import { contractChecksum, fileChecksum } from './checksums.js';
import { columnRecords, constraintRecord, docBlocksIn } from './columns.js';
import { fieldsOf, type Fields } from './fields.js';
import { declaredSettings, isFromProjectFile } from './unrendered.js';

export function patchPath(properties: Properties | undefined): string | undefined {
  return properties && `${properties.packageName}://${properties.file.packagePath}`;
}

export function dependencies({ references, macros, dependsOn }: Node): Fields {
  const named = (wanted: string): string[][] =>
    references.flatMap((each) => {
      if (each.kind !== wanted) return [];
      const holder = each.kind === 'source' ? each.sourceName : each.packageName;
      return [holder === undefined ? [each.name] : [holder, each.name]];
    });
  return {
    refs: references.flatMap((each) =>
      each.kind === 'ref' ? [{ name: each.name, package: each.packageName, version: each.version }] : [],
    ),
    sources: named('source'),
    metrics: named('metric'),
    functions: named('function'),
    depends_on: { macros, nodes: dependsOn },
  };
}

/** The keys of the kinds that are compiled or loaded. */
export function codeFields(node: Exclude<Node, SourceNode | UnitTestNode | ResourceNode>, config: Fields): Fields {
  const { relation, file, properties } = node;
  const shared = {
    database: relation.database,
    schema: relation.schema,
    alias: relation.identifier,
    checksum: fileChecksum(node),
    tags: orderedTags(node),
    description: node.description,
    // As in dbt, a template does not see them while it is parsed.
    columns: node.called ? columnRecords(node) : {},
    meta: config.meta,
    group: node.group,
    docs: config.docs ?? { show: true, node_color: null },
    patch_path: patchPath(properties),
    build_path: null,
    doc_blocks: docBlocksIn(properties?.yaml, node.packageName),
  };
  // It is made for every node of a project, so it grows in place.
  const add = (...more: Fields[]): Fields => Object.assign(shared, ...more) as Fields;
  if (node.kind === 'seed') {
    const root = path.resolve(file.absolutePath, ...file.packagePath.split('/').map(() => '..'));
    return add({ raw_code: '', root_path: root, depends_on: { macros: node.macros } });
  }
  const contract = { enforced: false, alias_types: true, checksum: null };
  add({ language: 'sql', compiled_path: null, contract }, dependencies(node));
  if (node.kind === 'operation') {
    const place = { path: `hooks/${node.name}.sql`, original_file_path: './dbt_project.yml' };
    return add(place, { raw_code: node.hook.sql, index: Number(/\d+$/.exec(node.name)?.[0] ?? 0) });
  }
  if (node.code.kind === 'generic') return add(node.kind === 'test' ? genericTestFields(node, node.code) : {});
  const { text, language } = node.code;
  add({ language, raw_code: node.kind === 'snapshot' ? text : text.trim() });
  if (node.kind === 'model') return add(modelFields(node, config.contract as Fields));
  if (node.kind === 'function') return add(signature(properties?.yaml), { overloads: overloads(properties?.yaml) });
  if (node.kind === 'analysis')
    return add({ path: ['analysis', ...file.folders, path.posix.basename(file.packagePath)].join('/') });
  return /\.ya?ml$/.test(file.extension) ? add({ path: `${node.name}.sql` }) : shared;
}

/** dbt adds a property file's tags last, except to the tests that the file itself declares. */
function orderedTags(node: Node): string[] {
  const settings = node.config.settings.filter(({ key }) => key === 'tags');
  const isLate = node.properties
    ? settings.filter(({ at }) => at.source === node.properties?.yaml.source)
    : settings.filter((each) => node.kind === 'test' && node.code.kind === 'generic' && isFromProjectFile(each));
  const tagsOf = (some: typeof settings): string[] => some.flatMap(({ value }) => asList(value).map(str));
  const [early, late] = [tagsOf(settings.filter((each) => !isLate.includes(each))), tagsOf(isLate)];
  const first = [...node.tags.filter((tag) => !early.includes(tag) && !late.includes(tag)), ...early];
  return [...new Set([...(node.kind === 'test' && node.code.kind === 'generic' ? first.sort() : first), ...late])];
}

function modelFields(node: ModelNode, { enforced, alias_types }: Fields): Fields {
  const spine = node.properties?.yaml.get('time_spine');
  return {
    contract: { enforced, alias_types, checksum: enforced ? contractChecksum(node) : null },
    access: node.access ?? 'protected',
    constraints: node.constraints?.map((each) => ({ ...constraintRecord(each), columns: each.columns })) ?? [],
    version: node.version,
    latest_version: node.latestVersion,
    deprecation_date: node.deprecationDate?.toISOString().replace(/(\.000)?Z/, '+00:00'),
    primary_key: node.primaryKey ?? [],
    time_spine: spine?.present
      ? {
          standard_granularity_column: spine.required('standard_granularity_column'),
          custom_granularities: spine
            .get('custom_granularities')
            .items()
            .map((item) => ({ name: item.required('name'), column_name: item.get('column_name').value })),
        }
      : null,
  };
}

function genericTestFields(node: TestNode, code: GenericTest): Fields {
  const { name, namespace, arguments: kwargs, subject } = code;
  const rank = ({ key }: Setting): number => (CONFIG_KEYS.has(key) ? [...CONFIG_KEYS].indexOf(key) : CONFIG_KEYS.size);
  const own = declaredSettings(node).sort((a, b) => rank(a) - rank(b));
  const literal = (value: Value): string =>
    typeof value === 'string' ? `"${value.replaceAll('"', '\\"')}"` : repr(value);
  const config = own.map(({ key, value }) => `${key}=${literal(value)}`).join(',');
  const made = testNames(code);
  // dbt does not render its two commonest tests while it parses.
  const isPlain = node.macros.some((id) => id === 'macro.dbt.test_unique' || id === 'macro.dbt.test_not_null');
  const [test, others] = [node.macros.slice(-1), isPlain ? [] : node.macros.slice(0, -1)];
  return {
    path: `${made.name === node.name ? made.alias : node.name}.sql`,
    raw_code: `{{ ${namespace ? `${namespace}.` : ''}test_${name}(**_dbt_generic_test_kwargs) }}${config && `{{ config(${config}) }}`}`,
    ...(isPlain &&
      subject.kind === 'ref' && { refs: [{ name: subject.name, package: null, version: subject.version }] }),
    depends_on: { macros: [...test, ...others], nodes: node.dependsOn },
    column_name: code.column,
    file_key_name: code.entry,
    attached_node: node.attachedTo,
    test_metadata: { name, kwargs: new Dict(kwargs), namespace },
  };
}

function signature(yaml: YamlNode | undefined): Fields {
  const listed = yaml?.get('arguments').items() ?? [];
  return {
    arguments: listed.map(({ value }) => ({ description: null, default_value: null, ...fieldsOf(value) })),
    returns: { data_type: '', description: null, ...fieldsOf(yaml?.get('returns').value) },
  };
}

function overloads(yaml: YamlNode | undefined): Fields[] {
  const listed = yaml?.get('overloads').items() ?? [];
  return listed.map((each) => ({ defined_in: each.required('defined_in'), ...signature(each) }));
}
