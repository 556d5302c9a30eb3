import { TerraceError, type ErrorKind } from '../../diagnostics/error.js';
import { fn, PyObject, str, toList, type Value } from '../../jinja/index.js';
import type { Invocation } from '../../project/templates/base-context.js';
import { Module } from '../../project/values/module.js';

type Raiser = readonly [parameters: readonly string[], message: (...args: Value[]) => string, kind?: ErrorKind];

function member(value: Value, name: string): string | undefined {
  const found = value instanceof PyObject ? (value.getAttr(name) ?? value.getItem(name)) : undefined;
  return found === undefined || found === null ? undefined : str(found);
}

const idOf = (node: Value): string => member(node, 'unique_id') ?? str(node);

function contractMessage(declared: Value, selected: Value): string {
  const types = (columns: Value): Map<string, string | undefined> =>
    new Map(toList(columns).map((column) => [member(column, 'name') ?? '', member(column, 'data_type')]));
  const [promised, actual] = [types(declared), types(selected)];
  const faults = [...new Set([...promised.keys(), ...actual.keys()])].flatMap((name) => {
    if (!actual.has(name)) return `${name} is not in the query`;
    if (!promised.has(name)) return `${name} is not in the contract`;
    const [want = '', got = ''] = [promised.get(name), actual.get(name)];
    return want === got ? [] : `${name} is ${got}, not ${want}`;
  });
  if (promised.size === 0) return 'The model enforces a contract, but declares no columns.';
  return `The model does not keep its contract${faults.length > 0 ? ': ' : ''}${faults.join('; ')}.`;
}

const RAISERS: Readonly<Record<string, Raiser>> = {
  raise_compiler_error: [['msg', 'node?'], str],
  raise_database_error: [['msg', 'node?'], str, 'database'],
  raise_fail_fast_error: [['msg', 'node?'], str],
  raise_not_implemented: [['msg'], str],
  raise_dependency_error: [['msg'], str, 'project'],
  raise_cache_inconsistent: [['message'], (text) => `The list of known relations is inconsistent: ${str(text)}`],
  raise_contract_error: [['yaml_columns', 'sql_columns'], contractMessage],
  column_type_missing: [
    ['column_names'],
    (names) => `A contract needs a data_type for each column. These have none: ${toList(names).map(str).join(', ')}.`,
  ],
  missing_config: [['model', 'name'], (node, name) => `${idOf(node)} needs the config '${str(name)}'.`],
  missing_materialization: [
    ['model', 'adapter_type'],
    (node, adapter) => `The materialization of ${idOf(node)} does not exist for ${str(adapter)}.`,
  ],
  missing_relation: [['relation', 'model?'], (relation) => `The relation ${str(relation)} does not exist.`],
  relation_wrong_type: [
    ['relation', 'expected_type', 'model?'],
    (relation, type) =>
      `${str(relation)} should be a ${str(type)}, but is a ${member(relation, 'type') ?? 'relation of another type'}. ` +
      'Drop it, or run with --full-refresh.',
  ],
  raise_ambiguous_alias: [
    ['node_1', 'node_2', 'duped_name?'],
    (a, b, name) => `${idOf(a)} and ${idOf(b)} would both build ${name === null ? 'one relation' : str(name)}.`,
  ],
  raise_ambiguous_catalog_match: [
    ['unique_id', 'match_1', 'match_2'],
    (id, a, b) => `Two relations in the warehouse match ${str(id)}: ${str(a)} and ${str(b)}.`,
  ],
  raise_dataclass_not_dict: [['obj'], (value) => `${str(value)} cannot be used as a dict.`],
  raise_dep_not_found: [
    ['node', 'node_description', 'required_pkg'],
    (_node, what, name) => `${str(what)} needs the package ${str(name)}, which is not installed. Run terrace deps.`,
  ],
  raise_duplicate_patch_name: [
    ['patch_1', 'existing_patch_path'],
    (patch, path) => `${member(patch, 'name') ?? str(patch)} is already described in ${str(path)}.`,
  ],
  raise_duplicate_resource_name: [['node_1', 'node_2'], (a, b) => `${idOf(a)} and ${idOf(b)} have the same name.`],
  raise_invalid_property_yml_version: [
    ['path', 'issue'],
    (path, issue) => `The version in ${str(path)} is not valid: ${str(issue)}`,
  ],
};

/** dbt's `exceptions`: each function ends the template with an error, or logs a warning. */
export function exceptionsValue(invocation: Pick<Invocation, 'log'>): Value {
  const raisers = Object.entries(RAISERS).map(([name, [parameters, message, kind = 'template']]): [string, Value] => [
    name,
    fn(name, parameters, (...args) => {
      throw new TerraceError(kind, message(...parameters.map((_, index) => args[index] ?? null)));
    }),
  ]);
  return Module.of('exceptions', {
    ...Object.fromEntries(raisers),
    warn: fn('warn', ['msg', 'node?'], (message = '') => {
      invocation.log('warn', str(message), 'JinjaLogWarning');
      return '';
    }),
    warn_snapshot_timestamp_data_types: fn(
      'warn_snapshot_timestamp_data_types',
      ['snapshot_time_data_type', 'updated_at_data_type'],
      (own = '', given = '') => {
        invocation.log('warn', `The snapshot's own times are ${str(own)}, but its updated_at is ${str(given)}.`);
        return null;
      },
    ),
  });
}
