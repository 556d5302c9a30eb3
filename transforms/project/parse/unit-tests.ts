import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import type { ModelNode } from '../manifest.js';
import { settingsIn } from '../settings/config.js';
import { draft, type Draft } from './draft.js';
import { readFixture } from './fixtures.js';
import { readDescription, type Entry } from './properties.js';

/** One for each version of the model that it tests. */
export function draftUnitTests(entry: Entry, models: readonly ModelNode[]): Draft[] {
  const { yaml, owner, globals } = entry;
  const [name, model] = [yaml.required('name'), yaml.required('model')];
  const named = models.filter((node) => node.name === model);
  const own = named.filter(({ packageName }) => packageName === owner.name);
  const tested = new Map((own.length > 0 ? own : named).map((node) => [node.id, node]));
  if (tested.size === 0) {
    const names = models.map((node) => node.name);
    throw yaml.get('model').error(`There is no model named '${model}'.`, didYouMean(model, names) ?? 'Check the name.');
  }
  if (!yaml.get('expect').present)
    throw yaml.error(`The unit test ${name} expects nothing.`, "Add 'expect: {rows: [...]}'.");

  const expect = readFixture(yaml.get('expect'), owner);
  const given = yaml
    .get('given')
    .items()
    .map((item) => ({ input: item.required('input'), fixture: readFixture(item, owner) }));
  const listed = (key: string): string[] =>
    yaml
      .get('versions')
      .get(key)
      .items()
      .map(({ value }) => str(value));
  const [include, exclude] = [listed('include'), listed('exclude')];
  return [...tested.values()]
    .filter(
      ({ version = '' }) => (include.length === 0 || include.includes(str(version))) && !exclude.includes(str(version)),
    )
    .map(({ version, packageName }) =>
      draft(entry, { kind: 'unit_test', names: [model, name], weaker: settingsIn(yaml.get('config')) }, (shared) => ({
        ...shared,
        id: shared.id + (version === undefined ? '' : `_v${str(version)}`),
        description: readDescription(yaml, globals),
        references: [{ kind: 'ref', name: model, packageName, version }],
        at: yaml,
        model,
        version,
        given,
        expect,
      })),
    );
}
