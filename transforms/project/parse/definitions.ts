import { scanBlocks } from '../../jinja/index.js';
import { readProjectFile, templateExtensions, type ProjectFile } from '../files/package-files.js';
import type { SqlCode } from '../manifest.js';
import type { Project } from '../project.js';
import type { Package } from '../settings/package.js';
import { codeOfFile, codeOfRelation, codeOfText } from './code.js';
import type { Placement } from './draft.js';
import { functionPaths, type Entry } from './properties.js';

/** A file, or a part of one, that makes a node. */
export type Definition = Placement & {
  readonly name: string;
  /** The part of the fqn between the package and the name. */
  readonly folders: readonly string[];
} & (
    | { readonly kind: 'seed' }
    | { readonly kind: 'model' | 'snapshot' | 'analysis' | 'function' | 'test'; readonly code: SqlCode }
  );

export function findDefinitions(project: Project, owner: Package, entries: readonly Entry[]): Definition[] {
  const { files, paths } = owner;
  const sql = templateExtensions('.sql', project.root.settings);
  const place = (file: ProjectFile): Placement & Pick<Definition, 'name' | 'folders'> => ({
    project,
    owner,
    file,
    name: file.stem,
    folders: file.folders,
  });
  const fromFiles = (kind: 'model' | 'analysis' | 'function' | 'test', found: ProjectFile[]): Definition[] =>
    found.map((file) => ({ ...place(file), kind, code: codeOfFile(file) }));

  const inBlocks = files.find(paths.snapshot, ...sql).flatMap((file) => {
    const source = readProjectFile(file);
    const folders = [...file.folders, file.stem];
    return scanBlocks(source, ['snapshot']).map((block): Definition => ({
      ...place(file),
      kind: 'snapshot',
      name: block.name,
      folders,
      code: codeOfText(source, block),
    }));
  });
  const inProperties = entries
    .filter((entry) => entry.owner === owner && entry.section === 'snapshots' && entry.yaml.get('relation').present)
    .map(({ file, yaml }): Definition => {
      return {
        ...place(file),
        kind: 'snapshot',
        name: yaml.required('name'),
        code: codeOfRelation(yaml.get('relation')),
      };
    });
  const analyses = fromFiles('analysis', files.find(paths.analysis, ...sql));
  const singular = files
    .find(paths.test, ...sql)
    .filter(({ folders }) => folders[0] !== 'generic' && folders[0] !== 'fixtures');
  return [
    ...fromFiles('model', files.find(paths.model, ...sql, '.py')),
    ...files.find(paths.seed, '.csv').map((file): Definition => ({ ...place(file), kind: 'seed' })),
    ...inBlocks,
    ...inProperties,
    ...(project.flag('require_corrected_analysis_fqns')
      ? analyses
      : analyses.map((each) => ({ ...each, folders: ['analysis', ...each.folders] }))),
    ...fromFiles('function', files.find(functionPaths(owner), ...sql, '.py', '.js')),
    ...fromFiles('test', singular),
  ];
}
