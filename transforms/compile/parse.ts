import { Graph } from '../graph/graph.js';
import { buildManifest } from '../project/parse/build-manifest.js';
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
  return { project, graph: new Graph(buildManifest(project, new TemplateInspector(project))) };
}
