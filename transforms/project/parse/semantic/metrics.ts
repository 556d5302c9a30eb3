import { didYouMean } from '../../../diagnostics/suggest.js';
import { Dict, repr } from '../../../jinja/index.js';
import type { YamlNode } from '../../files/yaml-node.js';
import type { Node } from '../../manifest.js';
import type { Reference } from '../../references.js';
import { setting, settingsIn, type Setting } from '../../settings/config.js';
import { dictOf } from '../../values/conversion.js';
import { draft, type Draft } from '../draft.js';
import { isEnabled } from '../node-index.js';
import { readDescription, type Entry } from '../properties.js';
import { inputsOf, measureInput, typeParams, type Home } from './metric-params.js';
import { asText, choice, filterIn } from './values.js';

export interface DeclaredMetric {
  /** Its `yaml` is the metric's own. */
  readonly entry: Entry;
  readonly home?: Home;
  readonly settings?: readonly Setting[];
}

/** What `create_metric` on a measure stands for. */
export function metricOfMeasure(entry: Entry, measure: YamlNode, owner: Node): DeclaredMetric {
  const name = measure.required('name');
  const written = dictOf({
    name,
    label: measure.get('label').value ?? name,
    description: measure.get('description').value ?? `Metric created from measure ${name}`,
    type_params: dictOf({ measure: name, expr: asText(measure.get('expr')) ?? name }),
  });
  const own = measure
    .get('config')
    .get('meta')
    .fields()
    .map((field) => [field.name, field.value] as const);
  const settings = [
    setting('enabled', isEnabled(owner), measure),
    setting('meta', new Dict([...owner.config.mapping('meta').entries(), ...own]), measure),
  ];
  return { entry: { ...entry, yaml: measure.withValue(written) }, settings };
}

/** `measures` gives the semantic model that has each. */
export function draftMetrics(declared: readonly DeclaredMetric[], measures: ReadonlyMap<string, Node>): Draft[] {
  const byName = new Map(declared.map(({ entry: { yaml } }) => [yaml.required('name'), yaml]));
  // A cycle is for the graph to report.
  const measuresBehind = (metric: YamlNode): YamlNode[] => {
    const found = new Map<string, YamlNode>();
    const seen = new Set<YamlNode>();
    const visit = (yaml: YamlNode | undefined): void => {
      if (!yaml || seen.has(yaml)) return;
      seen.add(yaml);
      const inputs = inputsOf(yaml);
      for (const input of inputs.measures) found.set(repr(measureInput(input)), input);
      for (const input of inputs.metrics) visit(byName.get(input.required('name')));
    };
    visit(metric);
    return [...found.values()];
  };
  const ownerOf = (input: YamlNode): Reference => {
    const name = input.required('name');
    const owner = measures.get(name);
    if (owner) return { kind: 'semantic_model', name: owner.name, packageName: owner.packageName };
    const remedy = didYouMean(name, measures.keys()) ?? "Add it to the 'measures' of a semantic model.";
    throw input.error(`There is no measure named '${name}'.`, remedy);
  };

  return declared.map(({ entry, home, settings }) => {
    const { yaml, globals, owner } = entry;
    const name = yaml.required('name');
    const type = choice(yaml.get('type'), ['simple', 'ratio', 'cumulative', 'derived', 'conversion'], 'simple');
    const inputs = inputsOf(yaml);
    return draft(
      entry,
      { kind: 'metric', names: [name], weaker: settings ?? settingsIn(yaml.get('config')) },
      (shared) => {
        const enabled = shared.config.flag('enabled') !== false;
        const references: Reference[] = [
          ...(home && type === 'simple'
            ? [{ kind: 'semantic_model', name: home.name, packageName: owner.name } as const]
            : []),
          ...(enabled ? inputs.measures.map(ownerOf) : []),
          ...inputs.metrics.map(
            (input) => ({ kind: 'metric', name: input.required('name'), packageName: undefined }) as const,
          ),
        ];
        const meta = yaml.has('type_params') ? shared.config.mapping('meta') : new Dict();
        const fields = dictOf({
          label: yaml.get('label').value ?? name,
          type,
          type_params: dictOf({
            ...typeParams(yaml, type, home),
            input_measures: enabled ? measuresBehind(yaml).map(measureInput) : [],
          }),
          filter: filterIn(yaml.get('filter')),
          metadata: null,
          time_granularity: yaml.get('time_granularity').value,
          meta: meta.size() > 0 ? meta : (yaml.get('meta').value ?? meta),
          tags: yaml.get('tags').texts(),
        });
        return {
          ...shared,
          at: yaml,
          description: readDescription(yaml, globals),
          tags: yaml.get('tags').texts(),
          references,
          fields,
        };
      },
    );
  });
}
