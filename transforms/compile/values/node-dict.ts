import path from 'node:path';
import { Dict, type Value } from '../../jinja/index.js';
import type { Manifest, Node } from '../../project/manifest.js';
import { deepCopy, dictOf } from '../../project/values/conversion.js';
import type { Dialect } from '../../warehouses/dialect.js';

/** A node under the keys of dbt's manifest: what templates see as `model`, and what `ls` prints. */
export function nodeDict(node: Node, dialect: Dialect): Dict {
  const { relation, file } = node;
  const columns = node.columns.map(({ name, description, dataType, meta, tags }): [Value, Value] => [
    name,
    dictOf({ name, description, data_type: dataType ?? null, meta: deepCopy(meta), tags: [...tags] }),
  ]);
  return dictOf({
    name: node.name,
    resource_type: node.kind,
    package_name: node.packageName,
    path:
      node.kind === 'source' ? file.packagePath : [...file.folders, path.posix.basename(file.packagePath)].join('/'),
    original_file_path: file.packagePath,
    unique_id: node.id,
    fqn: [...node.fqn],
    database: relation.database,
    schema: relation.schema,
    relation_name: dialect.relation(relation),
    config: deepCopy(new Dict([['tags', []], ['meta', new Dict()], ...node.config.entries()])),
    tags: [...node.tags],
    meta: deepCopy(node.config.mapping('meta')),
    description: node.description,
    columns: new Dict(columns),
    depends_on: dictOf({ nodes: [...node.dependsOn] }),
    ...particulars(node),
  });
}

function particulars(node: Node): Record<string, Value> {
  const alias = node.relation.identifier;
  if (node.kind === 'source') return { source_name: node.sourceName, identifier: alias };
  if (node.kind === 'seed') return { alias };
  if (node.kind === 'operation') return { alias, raw_code: node.hook.sql };
  if (!('code' in node)) return {};
  if (node.kind === 'model')
    return { alias, raw_code: node.code.text, language: node.code.language, version: node.version ?? null };
  if (node.code.kind === 'sql') return { alias, raw_code: node.code.text, language: node.code.language };
  const { name, namespace, arguments: kwargs } = node.code;
  return {
    alias,
    column_name: kwargs.get('column_name') ?? null,
    test_metadata: dictOf({ name, kwargs: deepCopy(new Dict(kwargs)), namespace: namespace ?? null }),
  };
}

/** What templates see as `graph`. */
export function graphDict(manifest: Manifest, dialect: Dialect): Dict {
  const nodes = [...manifest.nodes.values()];
  const byId = (some: Node[]): Dict => new Dict(some.map((node) => [node.id, nodeDict(node, dialect)]));
  return dictOf({
    nodes: byId(nodes.filter((node) => node.kind !== 'source')),
    sources: byId(nodes.filter((node) => node.kind === 'source')),
  });
}
