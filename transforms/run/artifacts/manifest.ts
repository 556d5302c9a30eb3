import type { ParsedProject } from '../../compile/parse.js';
import { nodeDict } from '../../compile/values/node-dict.js';
import { isEphemeral, isRefable, storageOf, type Node } from '../../project/manifest.js';
import { dictOf, toJson } from '../../project/values/conversion.js';
import { writeArtifact } from './artifact.js';

const SECTIONS: Partial<Record<Node['kind'], string>> = {
  source: 'sources',
  exposure: 'exposures',
  metric: 'metrics',
  semantic_model: 'semantic_models',
  saved_query: 'saved_queries',
  unit_test: 'unit_tests',
  function: 'functions',
};

export function writeManifest({ project, graph }: ParsedProject, compiled: ReadonlyMap<string, string>): void {
  const { dialect } = project.target.warehouse;
  const body = Object.fromEntries(['nodes', ...Object.values(SECTIONS)].map((name) => [name, {}]));
  for (const node of graph.manifest.nodes.values()) {
    const dict = nodeDict(node, dialect);
    const sql = compiled.get(node.id);
    if (sql !== undefined) dict.set('compiled_code', sql);
    const isStored =
      node.kind === 'test'
        ? storageOf(node, project.invocation.storeFailures)
        : node.kind === 'source' || node.kind === 'function' || (isRefable(node) && !isEphemeral(node));
    if (!isStored) dict.set('relation_name', null);
    if (node.kind === 'seed') dict.set('depends_on', dictOf({ macros: [] }));
    Object.assign(body[SECTIONS[node.kind] ?? 'nodes'] ?? {}, { [node.id]: toJson(dict) });
  }
  writeArtifact(project, 'manifest.json', 'manifest/v12', body);
}
