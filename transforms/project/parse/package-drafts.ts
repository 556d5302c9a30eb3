import { formatDiagnostic } from '../../diagnostics/format.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { unsupported } from '../../diagnostics/unsupported.js';
import { scanBlocks } from '../../jinja/index.js';
import { readProjectFile, type ProjectFile } from '../files/package-files.js';
import type { Node, SqlCode } from '../manifest.js';
import type { Project } from '../project.js';
import { setting, settingsIn, type Setting } from '../settings/config.js';
import { readHooks } from '../settings/hooks.js';
import type { Package } from '../settings/package.js';
import { SQL_TEMPLATES } from '../templates/environment.js';
import type { DocBlocks } from './doc-blocks.js';
import { draft, type Draft } from './draft.js';
import { draftGenericTests } from './generic-tests.js';
import { loadProperties, readColumns, readDescription, type Entry } from './properties.js';
import { draftSource } from './sources.js';

/** Every node that a package's files declare, enabled or not. */
export function draftPackage(project: Project, owner: Package, docs: DocBlocks): Draft[] {
  refuseUnsupportedFiles(owner);
  const { files, paths } = owner;
  const { described, singularTests, sources } = loadProperties(project, owner, docs);

  const fromFile = (kind: 'model' | 'seed' | 'test', file: ProjectFile): Draft => {
    const entry = (kind === 'test' ? singularTests : described).get(file.stem);
    const outline = { kind, names: [file.stem], weaker: entry ? propertySettings(entry) : [] };
    return draft({ project, owner, file }, outline, (shared) => {
      const node = { ...shared, ...(entry && documentation(entry)) };
      return kind === 'seed' ? { ...node, kind } : { ...node, kind, code: readCode(file) };
    });
  };
  const relations = [
    ...files.find(paths.model, '.sql').map((file) => fromFile('model', file)),
    ...files.find(paths.seed, '.csv').map((file) => fromFile('seed', file)),
  ];
  const singular = files
    .find(paths.test, '.sql')
    .filter(({ folders }) => folders[0] !== 'generic' && folders[0] !== 'fixtures')
    .map((file) => fromFile('test', file));

  const byName = new Map(relations.map(({ node }) => [node.name, node]));
  const generic = [...described].flatMap(([name, entry]) => {
    const node = byName.get(name);
    if (node) return draftGenericTests(entry, entry.yaml, node);
    const message = `'${name}' is described here, but there is no such model or seed, so its tests will not run.`;
    const remedy = didYouMean(name, byName.keys()) ?? 'Remove the entry, or add the model.';
    project.invocation.log('warn', formatDiagnostic({ message, location: entry.yaml, remedy }));
    return [];
  });
  return [...relations, ...sources.flatMap(draftSource), ...generic, ...singular, ...draftOperations(project, owner)];
}

function readCode(file: ProjectFile): SqlCode {
  const source = readProjectFile(file);
  return { kind: 'sql', source, template: SQL_TEMPLATES.template(source) };
}

function propertySettings({ yaml }: Entry): Setting[] {
  const meta = yaml.get('meta');
  return [...(meta.present ? [setting('meta', meta.value, meta)] : []), ...settingsIn(yaml.get('config'))];
}

function documentation({ yaml, globals, file }: Entry): Pick<Node, 'description' | 'columns' | 'propertiesPath'> {
  return {
    description: readDescription(yaml, globals),
    columns: readColumns(yaml, globals),
    propertiesPath: file.packagePath,
  };
}

function draftOperations(project: Project, owner: Package): Draft[] {
  const file = owner.files.describe('dbt_project.yml');
  return (['on-run-start', 'on-run-end'] as const).flatMap((when) => {
    const declared = owner.settings.get(when);
    return readHooks(declared.value, declared).map((hook, index) => {
      const outline = { kind: 'operation', names: [`${owner.name}-${when}-${index}`] } as const;
      return draft({ project, owner, file }, outline, (shared) => ({ ...shared, when, hook }));
    });
  });
}

function refuseUnsupportedFiles({ files, paths }: Package): void {
  const [python] = files.find(paths.model, '.py');
  if (python) {
    const location = { source: readProjectFile(python), offset: 0 };
    throw unsupported('Python models', location, 'Rewrite it in SQL, or list it in .dbtignore.');
  }
  for (const source of files.find(paths.snapshot, '.sql').map(readProjectFile)) {
    const [block] = scanBlocks(source, ['snapshot']);
    if (block)
      throw unsupported('snapshots', { source, offset: block.whole.start }, 'List the file in .dbtignore to go on.');
  }
}
