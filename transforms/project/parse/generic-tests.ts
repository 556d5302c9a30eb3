import { Dict, repr, type Value } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { GenericTest, Node } from '../manifest.js';
import { setting, type Setting } from '../settings/config.js';
import { renderYaml } from '../templates/yaml-templates.js';
import { draft, type Draft } from './draft.js';
import { readDescription, readTags, type Entry } from './properties.js';
import { testHash, testNames } from './test-names.js';

/** Configs that may stand beside a test's arguments, outside `config:`. */
const CONFIG_KEYS = new Set(
  ['severity', 'tags', 'enabled', 'where', 'limit', 'warn_if', 'error_if', 'fail_calc', 'store_failures'].concat([
    'store_failures_as',
    'meta',
    'database',
    'schema',
    'alias',
  ]),
);
const OWN_KEYS = new Set(['test_name', 'name', 'description', 'config', 'arguments']);

interface Subject {
  readonly node: Node;
  readonly column: string | undefined;
  readonly tags: readonly string[];
}

/** The tests declared on a model, seed or source table (`holder`) and on its columns. */
export function draftGenericTests(entry: Entry, holder: YamlNode, node: Node): Draft[] {
  const { dialect } = entry.project.target.warehouse;
  const tags = node.kind === 'source' ? node.config.texts('tags') : [];
  const onColumns = holder
    .get('columns')
    .items()
    .flatMap((yaml) => {
      const name = yaml.required('name');
      const column = yaml.get('quote').flag() ? dialect.quote(name) : name;
      return declaredTests(yaml).map((test) =>
        draftTest(entry, test, { node, column, tags: [...readTags(yaml), ...tags] }),
      );
    });
  return [
    ...onColumns,
    ...declaredTests(holder).map((test) => draftTest(entry, test, { node, column: undefined, tags })),
  ];
}

function declaredTests(holder: YamlNode): YamlNode[] {
  const [older, newer] = [holder.get('tests'), holder.get('data_tests')];
  if (older.present && newer.present) throw older.error("Both 'tests' and 'data_tests' are set.", "Keep 'data_tests'.");
  return (older.present ? older : newer).items();
}

function draftTest(entry: Entry, item: YamlNode, subject: Subject): Draft {
  const { called, body } = splitDeclaration(item);
  const match = /^(?:([a-z_]\w*)\.)?([a-z_]\w*)$/i.exec(called);
  if (!match?.[2]) throw item.error(`'${called}' cannot name a test.`, "Write 'test_name' or 'package.test_name'.");
  const code: GenericTest = {
    kind: 'generic',
    name: match[2],
    namespace: match[1],
    arguments: readArguments(body, subject),
    at: item,
  };

  const { node } = subject;
  const custom = body.get('name').text();
  const { name, alias } = custom
    ? { name: custom, alias: custom }
    : testNames(code, node.kind === 'source' ? `${node.sourceName}_${node.name}` : node.name, node.kind === 'source');
  const stronger = [...(alias === name ? [] : [setting('alias', alias, item)]), ...readSettings(body, entry)];
  return draft(entry, { kind: 'test', names: [name], stronger }, (shared) => ({
    ...shared,
    id: `${shared.id}.${testHash(code, name)}`,
    tags: subject.tags,
    description: readDescription(body, entry.globals),
    code,
  }));
}

/** A test is written as `name`, as `name: {...}`, or as `{test_name: name, ...}`. */
function splitDeclaration(item: YamlNode): { called: string; body: YamlNode } {
  if (typeof item.value === 'string') return { called: item.value, body: item.withValue(null) };
  if (item.has('test_name')) return { called: item.required('test_name'), body: item };
  const [first, second] = item.fields();
  if (!first) throw item.error('This test is empty.', 'Name a test, such as not_null.');
  if (second)
    throw second.error(`'${second.name}' stands beside the test '${first.name}', not inside it.`, 'Indent it further.');
  return { called: first.name, body: first };
}

function readArguments(body: YamlNode, { node, column }: Subject): Map<string, Value> {
  const beside = body.fields().filter(({ name }) => !OWN_KEYS.has(name) && !CONFIG_KEYS.has(name));
  const args = new Map<string, Value>(column === undefined ? [] : [['column_name', column]]);
  for (const field of [...beside, ...body.get('arguments').fields()]) {
    if (field.name === 'model')
      throw field.error("A test is given its 'model' by where it is declared.", 'Remove this argument.');
    args.set(field.name, field.value);
  }
  const target =
    node.kind === 'source' ? `source(${repr(node.sourceName)}, ${repr(node.name)})` : `ref(${repr(node.name)})`;
  return args.set('model', `{{ get_where_subquery(${target}) }}`);
}

function readSettings(body: YamlNode, { globals }: Entry): Setting[] {
  const config = body.get('config');
  const beside = body.fields().filter(({ name }) => CONFIG_KEYS.has(name));
  const twice = beside.find(({ name }) => config.value instanceof Dict && config.has(name));
  if (twice) throw twice.error(`'${twice.name}' is set both here and under 'config'.`, "Keep the one under 'config'.");
  return [...beside, ...config.fields()].map((field) => setting(field.name, renderYaml(field, globals).value, field));
}
