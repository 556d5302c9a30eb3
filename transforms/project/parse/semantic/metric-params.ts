import type { Value } from '../../../jinja/index.js';
import type { YamlNode } from '../../files/yaml-node.js';
import { dictOf } from '../../values/conversion.js';
import { AGGREGATIONS, asText, choice, filterIn, GRAINS, keysOf, optional, windowIn } from './values.js';

/** A metric's settings stand under `type_params` in the older form, and beside its name in the newer. */
export function paramsOf(metric: YamlNode): YamlNode {
  return metric.has('type_params') ? metric.get('type_params') : metric;
}

function under(params: YamlNode, key: string): YamlNode {
  return params.has(key) ? params.get(key) : params;
}

/** An input is a name, or a mapping that has one. */
function expanded(input: YamlNode): YamlNode {
  return typeof input.value === 'string' ? input.withValue(dictOf({ name: input.value })) : input;
}

/** The measures and the metrics that a metric is made of. */
export function inputsOf(metric: YamlNode): Record<'measures' | 'metrics', YamlNode[]> {
  const params = paramsOf(metric);
  const conversion = under(params, 'conversion_type_params');
  const given = (fields: YamlNode[]): YamlNode[] => fields.filter(({ present }) => present).map(expanded);
  return {
    measures: given([params.get('measure'), conversion.get('base_measure'), conversion.get('conversion_measure')]),
    metrics: given([
      ...['numerator', 'denominator', 'input_metric', 'base_metric', 'conversion_metric'].map((key) => params.get(key)),
      ...params.get(params === metric ? 'input_metrics' : 'metrics').items(),
    ]),
  };
}

export function measureInput(input: YamlNode): Value {
  return optional(expanded(input), (field) => ({
    name: field.required('name'),
    filter: filterIn(field.get('filter')),
    ...keysOf(field, { alias: null, join_to_timespine: false, fill_nulls_with: null }),
  }));
}

function metricInput(input: YamlNode): Value {
  return optional(expanded(input), (field) => ({
    name: field.required('name'),
    filter: filterIn(field.get('filter')),
    offset_window: windowIn(field.get('offset_window')),
    ...keysOf(field, { alias: null, offset_to_grain: null }),
  }));
}

/** The semantic model on which a metric of the newer form is written. */
export interface Home {
  readonly name: string;
  readonly timeDimension: Value;
}

export function typeParams(metric: YamlNode, type: string | null, home: Home | undefined): Record<string, Value> {
  const params = paramsOf(metric);
  const isNewer = params === metric;
  const cumulative = under(params, 'cumulative_type_params');
  const either = (key: string): YamlNode => (cumulative.get(key).present ? cumulative : params).get(key);
  return {
    measure: measureInput(params.get('measure')),
    numerator: metricInput(params.get('numerator')),
    denominator: metricInput(params.get('denominator')),
    expr: asText(params.get('expr')),
    window: isNewer ? null : windowIn(params.get('window')),
    grain_to_date: isNewer ? null : choice(params.get('grain_to_date'), GRAINS, null),
    metrics: params
      .get(isNewer ? 'input_metrics' : 'metrics')
      .items()
      .map(metricInput),
    conversion_type_params: type === 'conversion' ? conversionParams(under(params, 'conversion_type_params')) : null,
    cumulative_type_params:
      type === 'cumulative'
        ? dictOf({
            window: windowIn(either('window')),
            grain_to_date: either('grain_to_date').value,
            period_agg: choice(cumulative.get('period_agg'), ['first', 'last', 'average'], 'first'),
            metric: metricInput(params.get('input_metric')),
          })
        : null,
    metric_aggregation_params: isNewer && type === 'simple' ? aggregation(metric, home) : null,
    // dbt leaves it out, even where it is set.
    fill_nulls_with: null,
    join_to_timespine: params.get('join_to_timespine').flag() ?? false,
    is_private: isNewer ? (metric.get('hidden').flag() ?? false) : null,
  };
}

function conversionParams(params: YamlNode): Value {
  const properties = params.get('constant_properties');
  return dictOf({
    entity: params.required('entity'),
    base_measure: measureInput(params.get('base_measure')),
    conversion_measure: measureInput(params.get('conversion_measure')),
    base_metric: metricInput(params.get('base_metric')),
    conversion_metric: metricInput(params.get('conversion_metric')),
    calculation: choice(params.get('calculation'), ['conversions', 'conversion_rate'], 'conversion_rate'),
    window: windowIn(params.get('window')),
    constant_properties: properties.value,
  });
}

function aggregation(metric: YamlNode, home: Home | undefined): Value {
  if (!home)
    throw metric.error(
      `The simple metric ${metric.required('name')} belongs to no semantic model.`,
      "Move it under the 'metrics' of a model that has 'semantic_model', or name a measure under 'type_params'.",
    );
  const percentile = choice(metric.get('percentile_type'), ['discrete', 'continuous'], null);
  return dictOf({
    semantic_model: home.name,
    agg: choice(metric.get('agg'), AGGREGATIONS),
    agg_params: dictOf({
      percentile: metric.get('percentile').value,
      use_discrete_percentile: percentile === 'discrete',
      use_approximate_percentile: percentile === 'continuous',
    }),
    agg_time_dimension: metric.get('agg_time_dimension').value ?? home.timeDimension,
    non_additive_dimension: optional(metric.get('non_additive_dimension'), (field) => ({
      name: field.required('name'),
      window_choice: choice(field.get('window_agg'), AGGREGATIONS),
      window_groupings: field.get('group_by').texts(),
    })),
  });
}
