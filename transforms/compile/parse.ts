import { Graph } from '../graph/graph.js';
import { buildManifest } from '../project/parse/build-manifest.js';
import { locationOf, type Manifest } from '../project/manifest.js';
import { loadProject, type Command, type Project } from '../project/project.js';
import type { ProjectOptions } from '../project/settings/options.js';
import { TemplateInspector } from './inspector.js';

export interface ParsedProject {
  readonly project: Project;
  readonly graph: Graph;
}

/** Files to graph. It needs no warehouse and never waits, so a stack can call it while it is being defined. */
export function parseProject(options: ProjectOptions, command: Command): ParsedProject {
  const project = loadProject(options, command);
  try {
    const manifest = buildManifest(project, new TemplateInspector(project));
    if (!project.secrets.isEmpty) spareOwnWords(project, manifest);
    return { project, graph: new Graph(manifest) };
  } catch (error) {
    throw project.secrets.conceal(error);
  }
}

/** Only what is written in the project's files counts, since what they render may hold a secret. */
function spareOwnWords({ secrets, packages, macros }: Project, manifest: Manifest): void {
  const nodes = [...manifest.nodes.values()];
  const names = nodes.filter(({ kind }) => kind !== 'test').flatMap(({ id, file }) => [id, file.shownPath]);
  secrets.spare([...packages.map(({ name }) => name), ...names], () => {
    const places = [
      ...packages.map(({ settings }) => settings),
      ...nodes.flatMap((node) => [locationOf(node), node.properties?.yaml]),
      ...[...macros.values()].flatMap((own) => [...own.values()].map(({ location }) => location)),
    ];
    return [...new Set(places.map((place) => place?.source.text ?? ''))];
  });
}
