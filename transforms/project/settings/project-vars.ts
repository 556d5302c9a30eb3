import { Dict, type Value } from '../../jinja/index.js';
import { YamlNode } from '../files/yaml-node.js';
import { parseYamlOption } from '../files/yaml-option.js';
import type { Vars } from '../templates/vars.js';
import type { Package } from './package.js';

const entriesOf = (node: YamlNode): [string, Value][] => node.fields().map((field) => [field.name, field.value]);

export function parseVars(text: string | undefined, flag = '--vars'): Vars {
  return new Map(entriesOf(parseYamlOption(flag, text ?? '')));
}

/** The vars that a package's nodes see. Later wins: its own, the root project's, the root's for it, the overrides. */
export function varsForPackage(own: Package, root: Package, overrides: Vars): Vars {
  const layers = [...new Set([own, root])].flatMap((holder) => {
    const declared = declaredVars(holder);
    const scoped = declared.get(own.name);
    return scoped.value instanceof Dict ? [declared, scoped] : [declared];
  });
  return new Map([...layers.flatMap(entriesOf), ...overrides]);
}

function declaredVars({ files, settings }: Package): YamlNode {
  const inProject = settings.get('vars');
  const file = files.readSettings('vars');
  const inFile = file && YamlNode.parse(file).get('vars');
  if (!inFile?.present) return inProject;
  if (inProject.present)
    throw inProject.error(`Vars are declared both here and in ${inFile.source.path}.`, 'Keep them in one file.');
  return inFile;
}
