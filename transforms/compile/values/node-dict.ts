import { asDict, type Fields } from '../../graph/records/fields.js';
import { groupRecords, nodeRecord, recordedNodes, SECTION_OF } from '../../graph/records/node.js';
import type { Dict } from '../../jinja/index.js';
import type { Manifest, Node } from '../../project/manifest.js';
import type { Dialect } from '../../warehouses/dialect.js';

/** A node under the keys of dbt's manifest, as templates see it. dbt's `model` has no key for what is None. */
export function nodeDict(node: Node, dialect: Dialect, keepsNone = true): Dict {
  return asDict(nodeRecord(node, dialect), keepsNone);
}

/** What templates see as `graph`. */
export function graphDict(manifest: Manifest, dialect: Dialect): Dict {
  const sections: Record<string, Record<string, Fields>> = { groups: groupRecords(manifest) };
  for (const name of Object.values(SECTION_OF)) sections[name] = {};
  for (const node of recordedNodes(manifest).listed) {
    (sections[SECTION_OF[node.kind]] ??= {})[node.id] = nodeRecord(node, dialect, manifest);
  }
  return asDict(sections);
}
