import { didYouMean } from '../../../diagnostics/suggest.js';
import { str, type Value } from '../../../jinja/index.js';
import type { YamlNode } from '../../files/yaml-node.js';
import { dictOf } from '../../values/conversion.js';
import { readDescription, type Entry } from '../properties.js';

export const GRAINS = [
  'nanosecond',
  'microsecond',
  'millisecond',
  'second',
  'minute',
  'hour',
  'day',
  'week',
  'month',
  'quarter',
  'year',
];
export const AGGREGATIONS = [
  'sum',
  'min',
  'max',
  'count_distinct',
  'sum_boolean',
  'average',
  'percentile',
  'median',
  'count',
];

/** In any case. It must be given, unless there is a `fallback`. */
export function choice(field: YamlNode, choices: readonly string[], fallback?: string | null): string | null {
  const text = field.text()?.toLowerCase();
  if (text === undefined && fallback !== undefined) return fallback;
  if (text !== undefined && choices.includes(text)) return text;
  const remedy = didYouMean(text ?? '', choices) ?? `Use one of ${choices.join(', ')}.`;
  throw field.error(
    text === undefined ? `'${field.name}' is missing here.` : `'${field.name}' cannot be '${text}'.`,
    remedy,
  );
}

/** An expression may be written as a number or a boolean. */
export function asText(field: YamlNode): string | null {
  return field.present ? str(field.value) : null;
}

export function descriptionOf(holder: YamlNode, { globals }: Entry): string | null {
  return holder.get('description').present ? readDescription(holder, globals) : null;
}

/** The named keys of a mapping, each with its default. */
export function keysOf(holder: YamlNode, defaults: Readonly<Record<string, Value>>): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(defaults).map(([key, fallback]) => [key, holder.get(key).value ?? fallback]),
  );
}

/** None for a mapping that is not there. */
export function optional(field: YamlNode, read: (field: YamlNode) => Record<string, Value>): Value {
  return field.present ? dictOf(read(field)) : null;
}

/** The templates stay as they are: MetricFlow renders them. */
export function filterIn(field: YamlNode): Value {
  return optional(field, () => ({ where_filters: field.texts().map((text) => dictOf({ where_sql_template: text })) }));
}

export function windowIn(field: YamlNode): Value {
  return optional(field, () => {
    const [, count, unit] = /^\s*(\d+)\s+(\w+)\s*$/.exec(str(field.value).toLowerCase()) ?? [];
    if (!unit) throw field.error(`'${str(field.value)}' is not a window of time.`, "Write, for example, '7 days'.");
    return { count: Number(count), granularity: GRAINS.find((grain) => `${grain}s` === unit) ?? unit };
  });
}
