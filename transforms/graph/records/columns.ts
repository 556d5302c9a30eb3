import { Dict, str } from '../../jinja/index.js';
import type { YamlNode } from '../../project/files/yaml-node.js';
import type { ColumnProperties, Node } from '../../project/manifest.js';
import type { Constraint } from '../../project/parse/constraints.js';
import { fieldsOf, type Field, type Fields } from './fields.js';

/** Any other key of a column is the project's own, and is carried along. */
const KNOWN = new Set([
  ...['name', 'description', 'meta', 'data_type', 'constraints', 'quote', 'config', 'tags', 'granularity'],
  ...['dimension', 'entity', 'docs', 'tests', 'data_tests'],
]);

export function columnRecords({ columns, packageName }: Node): Fields {
  return Object.fromEntries(columns.map((column) => [column.name, columnRecord(column, packageName)]));
}

function columnRecord(column: ColumnProperties, packageName: string): Fields {
  const { name, description, yaml } = column;
  const meta = new Dict(
    [yaml, yaml.get('config')].flatMap((holder) => Object.entries(fieldsOf(holder.get('meta').value))),
  );
  const tags = [...new Set([...yaml.get('config').get('tags').texts(), ...column.tags])];
  const role = (key: string, more: Fields): Field => {
    const { value } = yaml.get(key);
    if (!(value instanceof Dict)) return value;
    return { name, type: null, description, label: null, config: {}, ...more, ...fieldsOf(value) };
  };
  return {
    name,
    description,
    meta,
    data_type: column.dataType,
    constraints: column.constraints.map(constraintRecord),
    quote: column.quote,
    config: { meta, tags },
    tags,
    granularity: yaml.get('granularity').value,
    dimension: role('dimension', { is_partition: false, validity_params: null }),
    entity: role('entity', {}),
    doc_blocks: docBlocksIn(yaml, packageName),
    ...Object.fromEntries(Object.entries(fieldsOf(yaml.value)).filter(([key]) => !KNOWN.has(key))),
  };
}

export function constraintRecord({ type, name, expression, toColumns, at }: Constraint): Fields {
  return {
    type,
    name,
    expression,
    warn_unenforced: at.get('warn_unenforced').value ?? true,
    warn_unsupported: at.get('warn_unsupported').value ?? true,
    to: at.get('to').value,
    to_columns: toColumns,
  };
}

/** The ids of the doc blocks that an entry's description calls. */
export function docBlocksIn(entry: YamlNode | undefined, packageName: string): string[] {
  const calls = str(entry?.get('description').value ?? '').matchAll(/\bdoc\(\s*(?:['"](\w+)['"]\s*,\s*)?['"](\w+)/g);
  return [...calls].map(([, owner = packageName, name = '']) => `doc.${owner}.${name}`);
}
