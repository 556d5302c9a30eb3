import path from 'node:path';
import { TerraceError } from '../diagnostics/error.js';
import { withoutCredentials } from '../diagnostics/url-credentials.js';
import { externalLocationOf } from '../project/external-location.js';
import type { Node, SourceNode } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { SiteNode } from './data.js';
import { LAKE } from './layering.js';

interface LakeFiles {
  /** One for each location, however many sources read it. */
  readonly nodes: readonly SiteNode[];
  /** The ids of those, by the id of a source. */
  readonly bySource: ReadonlyMap<string, readonly string[]>;
}

/** Where the lineage starts: the files that sources read. dbt's graph has no node for them. */
export function lakeFilesOf(project: Project, all: readonly Node[]): LakeFiles {
  const nodes = new Map<string, SiteNode>();
  const bySource = new Map<string, string[]>();
  for (const source of all.filter((node) => node.kind === 'source')) {
    const { packageName, file } = source;
    const own = locationsOf(project, source).map((location): SiteNode => {
      const name = shown(project, location);
      return {
        id: `files.${name}`,
        kind: 'files',
        name,
        packageName,
        fqn: [],
        file: file.packagePath,
        parents: [],
        layer: LAKE,
      };
    });
    for (const node of own) nodes.set(node.id, node);
    bySource.set(
      source.id,
      own.map(({ id }) => id),
    );
  }
  return { nodes: [...nodes.values()], bySource };
}

function locationsOf({ target }: Project, source: SourceNode): readonly string[] {
  const { dialect } = target.warehouse;
  const declared = source.native?.files ?? source.external?.locations;
  if (declared) return declared;
  // A block that Terrace cannot deploy is some package's, and still says where the files are.
  const written = source.at.get('external').get('location').value;
  if (typeof written === 'string') return [written];
  try {
    const sql = externalLocationOf(source, dialect);
    return sql === undefined ? [] : (dialect.files?.patternsIn?.(sql) ?? [sql]);
  } catch (error) {
    // Whatever reads the source reports this.
    if (error instanceof TerraceError) return [];
    throw error;
  }
}

/** Without the folder of the checkout, or what signs a URL. */
function shown({ directory, secrets }: Project, location: string): string {
  const own = location.startsWith(directory + path.sep) ? location.slice(directory.length + 1) : location;
  return withoutCredentials(secrets.inData(own));
}
