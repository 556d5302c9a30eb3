import { formatDiagnostic } from '../../diagnostics/format.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { Dict } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { Node } from '../manifest.js';
import type { Project } from '../project.js';

/** A misspelt folder in dbt_project.yml would otherwise leave its models on the defaults, with no word said. */
export function warnOfUnusedConfig({ root, invocation }: Project, nodes: readonly Node[]): void {
  function visit(level: YamlNode, fqns: readonly (readonly string[])[], depth: number): void {
    for (const folder of level.fields().filter(({ name, value }) => !name.startsWith('+') && value instanceof Dict)) {
      const inside = fqns.filter((fqn) => fqn[depth] === folder.name);
      if (inside.length > 0) visit(folder, inside, depth + 1);
      else {
        const message = `The config under '${folder.name}' applies to nothing.`;
        const names = fqns.flatMap((fqn) => fqn[depth] ?? []);
        const remedy = didYouMean(folder.name, names) ?? `Remove it or, if it is a config, write '+${folder.name}'.`;
        invocation.log('warn', formatDiagnostic({ message, location: folder, remedy }), 'UnusedResourceConfigPath');
      }
    }
  }
  for (const kind of ['model', 'seed', 'snapshot', 'source']) {
    const fqns = nodes.filter((node) => node.kind === kind).map(({ fqn }) => fqn);
    visit(root.settings.get(`${kind}s`), fqns, 0);
  }
}
