import type { Node } from '../../project/manifest.js';
import { toJson, type Json } from '../../project/values/conversion.js';
import { callArguments } from '../records/unrendered.js';
import { at, list, mapping, same, text } from './json.js';

/** A node, with its record in the earlier manifest and its record now. */
export interface Pair {
  readonly node: Node;
  readonly old: Json;
  readonly now: Json;
}

export const differs = ({ old, now }: Pair, ...keys: string[]): boolean => !same(at(old, ...keys), at(now, ...keys));

const PLACE = ['database', 'schema', 'alias'];
const NOT_COMPARED = [...PLACE, 'tags', 'group'];
const OF_TESTS = [
  'severity',
  'where',
  'limit',
  'fail_calc',
  'warn_if',
  'error_if',
  'store_failures',
  'store_failures_as',
  'sql_header',
];

/** Configs are compared as they were written, so that one that depends on the target is no change. */
function differAsWritten(pair: Pair, keys: readonly string[]): boolean {
  const { node } = pair;
  // dbt's record of what was written for these holds the settings of the project's models.
  const holder = node.kind === 'function' ? 'config' : 'unrendered_config';
  const changed = keys.filter((key) => differs(pair, holder, key));
  if (changed.length === 0 || differs(pair, 'raw_code')) return changed.length > 0;
  // Versions of dbt record a call's expressions in different ways, but the same code has the same call.
  const called = callArguments(node);
  return changed.some(
    (key) => !Object.hasOwn(called, key) || !same(at(pair.now, holder, key), toJson(called[key] ?? null)),
  );
}

export function configDiffers(pair: Pair): boolean {
  const written = Object.keys({
    ...mapping(at(pair.old, 'unrendered_config')),
    ...mapping(at(pair.now, 'unrendered_config')),
  });
  if (pair.node.kind === 'test') return differAsWritten(pair, OF_TESTS);
  if (pair.node.kind === 'function') written.push(...Object.keys(mapping(at(pair.now, 'config'))));
  return differAsWritten(
    pair,
    written.filter((key) => !NOT_COMPARED.includes(key)),
  );
}

export function relationDiffers(pair: Pair): boolean {
  if (pair.node.kind !== 'source') return differAsWritten(pair, PLACE);
  return ['unrendered_database', 'unrendered_schema', 'identifier'].some((key) => differs(pair, key));
}

export function persistedDescriptionsDiffer(pair: Pair): boolean {
  const persists = (part: string): boolean => Boolean(at(pair.now, 'config', 'persist_docs', part));
  const descriptions = (record: Json): Json =>
    Object.fromEntries(
      Object.entries(mapping(at(record, 'columns'))).map(([name, column]) => [name, at(column, 'description')]),
    );
  return (
    (persists('relation') && differs(pair, 'description')) ||
    (persists('columns') && !same(descriptions(pair.old), descriptions(pair.now)))
  );
}

/** What else counts as a change, for each kind. */
const KEYS: Record<Node['kind'], string> = {
  model: 'fqn latest_version access',
  seed: 'fqn',
  snapshot: 'fqn',
  analysis: 'fqn',
  test: 'fqn',
  operation: 'fqn',
  function: 'fqn arguments returns',
  source: 'fqn quoting freshness loaded_at_field external',
  exposure: 'fqn type owner maturity url description label',
  metric: 'type type_params filter description label',
  semantic_model: 'model description defaults entities dimensions measures primary_entity group',
  saved_query: 'query_params description label group tags',
  unit_test: 'model versions given expect overrides',
};

export function restDiffers(pair: Pair): boolean {
  const { node } = pair;
  const differsAs = (view: (record: Json) => Json): boolean => !same(view(pair.old), view(pair.now));
  if (node.kind === 'unit_test' && !differs(pair, 'checksum')) return false;
  if (KEYS[node.kind].split(' ').some((key) => differs(pair, key))) return true;
  if (node.kind === 'model') return differsAs((record) => String(Date.parse(text(at(record, 'deprecation_date')))));
  if (node.kind === 'exposure')
    return differsAs((record) =>
      list(at(record, 'depends_on', 'nodes'))
        .map(text)
        .sort(),
    );
  return differsAs((record) =>
    list(at(record, 'exports')).map((each) => [at(each, 'name'), at(each, 'unrendered_config')]),
  );
}
