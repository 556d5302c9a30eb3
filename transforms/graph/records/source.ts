import { Dict } from '../../jinja/index.js';
import type { SourceNode } from '../../project/manifest.js';
import { asList } from '../../project/settings/config.js';
import { columnRecords, docBlocksIn } from './columns.js';
import { freshnessRecord } from './config.js';
import { fieldsOf, type Field, type Fields } from './fields.js';

export function sourceFields(node: SourceNode): Fields {
  const { at, source, relation } = node;
  const quoted = (part: string): Field => at.get('quoting').get(part).value ?? source.get('quoting').get(part).value;
  return {
    database: relation.database,
    schema: relation.schema,
    source_name: node.sourceName,
    source_description: node.sourceDescription,
    loader: source.get('loader').value ?? '',
    identifier: relation.identifier,
    quoting: Object.fromEntries(['database', 'schema', 'identifier', 'column'].map((part) => [part, quoted(part)])),
    ...freshnessRecord(node),
    external: at.get('external').present ? externalRecord(fieldsOf(at.get('external').value)) : null,
    description: node.description,
    columns: columnRecords(node),
    meta: node.config.mapping('meta'),
    source_meta: { ...fieldsOf(source.get('meta').value), ...fieldsOf(source.get('config').get('meta').value) },
    tags: [...node.tags].sort(),
    patch_path: null,
    unrendered_database: source.get('database').parsed,
    unrendered_schema: source.get('schema').parsed,
    doc_blocks: docBlocksIn(at, node.packageName),
  };
}

function externalRecord(written: ReturnType<typeof fieldsOf>): Fields {
  const { partitions = null } = written;
  const described = asList(partitions).map((each) =>
    each instanceof Dict ? { name: '', description: '', data_type: '', meta: {}, ...fieldsOf(each) } : each,
  );
  const unset = { location: null, file_format: null, row_format: null, tbl_properties: null };
  return { ...unset, ...written, partitions: partitions === null ? null : described };
}
