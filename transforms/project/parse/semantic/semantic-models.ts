import { Dict, repr, type Value } from '../../../jinja/index.js';
import type { YamlNode } from '../../files/yaml-node.js';
import { readReference } from '../../references.js';
import { setting, settingsIn, type Setting } from '../../settings/config.js';
import { dictOf } from '../../values/conversion.js';
import { draft, type Draft } from '../draft.js';
import type { Entry } from '../properties.js';
import { AGGREGATIONS, asText, choice, descriptionOf, GRAINS, keysOf, optional } from './values.js';

/** An entity, a dimension or a measure. `column` is the column that it is written on, if it is. */
interface Element {
  readonly yaml: YamlNode;
  readonly column?: YamlNode;
}

interface Parts {
  readonly name: string;
  readonly model: string;
  readonly settings: readonly Setting[];
  readonly defaults: Value;
  readonly entities: readonly Element[];
  readonly dimensions: readonly Element[];
  readonly measures: readonly Element[];
}

const listed = (holder: YamlNode, key: string): Element[] =>
  holder
    .get(key)
    .items()
    .map((yaml) => ({ yaml }));

/** An entry under `semantic_models`. */
export function draftSemanticModel(entry: Entry): Draft {
  const { yaml } = entry;
  return assemble(entry, {
    name: yaml.required('name'),
    model: yaml.required('model'),
    settings: settingsIn(yaml.get('config')),
    defaults: optional(yaml.get('defaults'), (field) => keysOf(field, { agg_time_dimension: null })),
    entities: listed(yaml, 'entities'),
    dimensions: listed(yaml, 'dimensions'),
    measures: listed(yaml, 'measures'),
  });
}

/** The one that an entry under `models` declares with `semantic_model` and on its columns, if it does. */
export function draftModelSemantics(entry: Entry): Draft | undefined {
  const { yaml } = entry;
  const written = yaml.get('semantic_model');
  const own = written.value instanceof Dict ? written : written.withValue(dictOf({ enabled: written.flag() ?? false }));
  // dbt reads past the semantic model of a model that has versions.
  if (own.get('enabled').flag() === false || yaml.get('versions').items().length > 0) return undefined;
  const onColumns = (key: string): Element[] =>
    yaml
      .get('columns')
      .items()
      .filter((column) => column.get(key).present)
      .map((column) => ({ yaml: column.get(key), column }));
  const derived = yaml.get('derived_semantics');
  const group = own.get('group');
  return assemble(entry, {
    name: own.get('name').text() ?? yaml.required('name'),
    model: `ref(${repr(yaml.required('name'))})`,
    settings: [...settingsIn(own.get('config')), ...(group.present ? [setting('group', group.value, group)] : [])],
    defaults: optional(yaml.get('agg_time_dimension'), ({ value }) => ({ agg_time_dimension: value })),
    entities: [...onColumns('entity'), ...listed(derived, 'entities')],
    dimensions: [...onColumns('dimension'), ...listed(derived, 'dimensions')],
    measures: [],
  });
}

function assemble(entry: Entry, parts: Parts): Draft {
  const { yaml, project } = entry;
  return draft(entry, { kind: 'semantic_model', names: [parts.name], weaker: parts.settings }, (shared) => {
    const inherited = shared.config.mapping('meta');
    const each = (
      elements: readonly Element[],
      read: (own: YamlNode, element: Element) => Record<string, Value>,
    ): Dict[] =>
      elements.map((element) => {
        const { yaml: written, column } = element;
        const own =
          column && typeof written.value === 'string' ? written.withValue(dictOf({ type: written.value })) : written;
        const name = column ? (own.get('name').text() ?? column.required('name')) : own.required('name');
        const meta = [column, own].flatMap((holder) => holder?.get('config').get('meta').fields() ?? []);
        return dictOf({
          name,
          description: descriptionOf(own, entry) ?? (column ? (descriptionOf(column, entry) ?? '') : null),
          label: own.get('label').value,
          expr: column && column.required('name') !== name ? column.required('name') : asText(own.get('expr')),
          config: dictOf({
            meta: new Dict([...inherited.entries(), ...meta.map((field) => [field.name, field.value] as const)]),
          }),
          ...read(own, element),
        });
      });
    return {
      ...shared,
      at: yaml,
      references: [readReference(parts.model, yaml.get('model'), project.context)],
      fields: dictOf({
        model: parts.model,
        description: descriptionOf(yaml, entry) ?? (entry.section === 'models' ? '' : null),
        ...keysOf(yaml, { label: null, primary_entity: null }),
        defaults: parts.defaults,
        entities: each(parts.entities, entity),
        dimensions: each(parts.dimensions, dimension),
        measures: each(parts.measures, measure),
        metadata: null,
      }),
    };
  });
}

function entity(own: YamlNode): Record<string, Value> {
  return { type: choice(own.get('type'), ['primary', 'unique', 'foreign', 'natural']), role: own.get('role').value };
}

function dimension(own: YamlNode, { yaml, column }: Element): Record<string, Value> {
  const holder = own.has('type_params') ? own.get('type_params') : own;
  // dbt gives no grain to a column that says only `dimension: time`.
  const grain =
    holder !== own ? holder.get('time_granularity') : (yaml === own ? (column ?? own) : own).get('granularity');
  return {
    type: choice(own.get('type'), ['categorical', 'time']),
    is_partition: own.get('is_partition').flag() ?? false,
    type_params: optional(grain, () => ({
      time_granularity: choice(grain, GRAINS),
      validity_params: optional(holder.get('validity_params'), (field) =>
        keysOf(field, { is_start: false, is_end: false }),
      ),
    })),
    metadata: null,
    datatype: null,
  };
}

function measure(own: YamlNode): Record<string, Value> {
  return {
    agg: choice(own.get('agg'), AGGREGATIONS),
    create_metric: false,
    agg_params: optional(own.get('agg_params'), (field) =>
      keysOf(field, { percentile: null, use_discrete_percentile: false, use_approximate_percentile: false }),
    ),
    non_additive_dimension: optional(own.get('non_additive_dimension'), (field) => ({
      name: field.required('name'),
      window_choice: choice(field.get('window_choice'), AGGREGATIONS),
      window_groupings: field.get('window_groupings').texts(),
    })),
    agg_time_dimension: own.get('agg_time_dimension').value,
  };
}
