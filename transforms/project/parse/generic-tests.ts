import { formatDiagnostic } from '../../diagnostics/format.js';
import { Dict, repr, str, type Value } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { GenericTest } from '../manifest.js';
import type { Reference } from '../references.js';
import { setting, type Setting } from '../settings/config.js';
import { renderYaml } from '../templates/yaml-templates.js';
import { draft, type Draft } from './draft.js';
import { readDescription, readTags, type Entry } from './properties.js';
import { testHash, testNames } from './test-names.js';

/** Configs that may stand beside a test's arguments, outside `config:`. */
export const CONFIG_KEYS = new Set([
  ...['severity', 'tags', 'enabled', 'where', 'limit', 'warn_if', 'error_if', 'fail_calc', 'store_failures'],
  ...['store_failures_as', 'meta', 'database', 'schema', 'alias', 'sql_header'],
]);
const OWN_KEYS = new Set(['test_name', 'name', 'description', 'config']);

/** Where the tests of one model, seed, snapshot or source table are declared. */
export interface Declared {
  readonly columns: readonly YamlNode[];
  readonly testHolder: YamlNode;
  readonly tags: readonly string[];
  readonly quoteColumns?: boolean | undefined;
}

interface Place {
  readonly subject: Reference;
  readonly column: string | undefined;
  readonly tags: readonly string[];
}

export function draftGenericTests(entry: Entry, subject: Reference, declared: Declared): Draft[] {
  const { dialect } = entry.project.target.warehouse;
  const { columns, testHolder, tags, quoteColumns } = declared;
  const onColumns = columns.flatMap((yaml) => {
    const name = yaml.required('name');
    const column = (yaml.get('quote').flag() ?? quoteColumns) ? dialect.quote(name) : name;
    return declaredTests(yaml).map((test) =>
      draftTest(entry, test, { subject, column, tags: [...readTags(yaml), ...tags] }),
    );
  });
  return [
    ...onColumns,
    ...declaredTests(testHolder).map((test) => draftTest(entry, test, { subject, column: undefined, tags })),
  ];
}

function declaredTests(holder: YamlNode): YamlNode[] {
  const [older, newer] = [holder.get('tests'), holder.get('data_tests')];
  if (older.items().length > 0 && newer.items().length > 0)
    throw older.error("Both 'tests' and 'data_tests' are set.", "Keep 'data_tests'.");
  return [...older.items(), ...newer.items()];
}

function draftTest(entry: Entry, item: YamlNode, place: Place): Draft {
  const { called, body: written } = splitDeclaration(item);
  const match = /^(?:([a-z_]\w*)\.)?([a-z_]\w*)/i.exec(called);
  if (!match?.[2]) throw item.error(`'${called}' cannot name a test.`, "Write 'test_name' or 'package.test_name'.");
  if (match[0] !== called) {
    const message = `Only the start of '${called}' is a name, so this is the test '${match[0]}'.`;
    const remedy = "Put each test on a line of its own, after '- ', with no space in its name.";
    entry.project.invocation.log('warn', formatDiagnostic({ message, location: item, remedy }));
  }
  const nests = entry.project.flag('require_generic_test_arguments_property') ?? true;
  const body =
    nests && written.has('arguments') ? written.without('arguments').overlaidWith(written.get('arguments')) : written;
  const { subject, tags } = place;
  const code: GenericTest = {
    kind: 'generic',
    name: match[2],
    namespace: match[1],
    arguments: readArguments(body, place),
    at: item,
    subject,
    column: place.column,
    entry: `${entry.section}.${entry.yaml.required('name')}`,
  };

  const custom = body.get('name').text();
  const { name, alias } = custom ? { name: custom, alias: custom } : testNames(code);
  const stronger = [...(alias === name ? [] : [setting('alias', alias, item)]), ...readSettings(body, entry)];
  return draft(entry, { kind: 'test', names: [name], stronger }, (shared) => ({
    ...shared,
    id: `${shared.id}.${testHash(code, name)}`,
    tags,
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
  if (second) {
    const remedy = `Indent it further, so that it starts to the right of '${first.name}'.`;
    throw second.error(`'${second.name}' stands beside the test '${first.name}', not inside it.`, remedy);
  }
  if (first.name === 'arguments' || first.name === 'config' || (first.present && !(first.value instanceof Dict))) {
    const remedy =
      "If it belongs to the test above, remove the '-' and indent it under that test. A test's own arguments are 'name: value' lines.";
    throw first.error(`'${first.name}' stands here as a test, with ${repr(first.value)} for its arguments.`, remedy);
  }
  const nested = first.get('arguments');
  if (first.has('arguments') && !nested.present) return { called: first.name, body: first.without('arguments') };
  return { called: first.name, body: first };
}

function readArguments(body: YamlNode, { subject, column }: Place): Map<string, Value> {
  const args = new Map<string, Value>(column === undefined ? [] : [['column_name', column]]);
  for (const field of body.fields().filter(({ name }) => !OWN_KEYS.has(name) && !CONFIG_KEYS.has(name))) {
    if (field.name === 'model')
      throw field.error("A test is given its 'model' by where it is declared.", 'Remove this argument.');
    args.set(field.name, field.value);
  }
  const name = repr(subject.name);
  const call =
    subject.kind === 'source'
      ? `source(${repr(subject.sourceName)}, ${name})`
      : `ref(${name}${subject.version === undefined ? '' : `, version=${repr(str(subject.version))}`})`;
  return args.set('model', `{{ get_where_subquery(${call}) }}`);
}

function readSettings(body: YamlNode, { globals }: Entry): Setting[] {
  const config = body.get('config');
  const beside = body.fields().filter(({ name }) => CONFIG_KEYS.has(name));
  const twice = beside.find(({ name }) => config.value instanceof Dict && config.has(name));
  if (twice) throw twice.error(`'${twice.name}' is set both here and under 'config'.`, "Keep the one under 'config'.");
  return [...beside, ...config.fields()].map((field) => setting(field.name, renderYaml(field, globals).value, field));
}
