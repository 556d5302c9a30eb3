import { TerraceError } from '../../diagnostics/error.js';
import { Dict } from '../../jinja/index.js';
import { YamlNode } from './yaml-node.js';

/** A mapping that a flag such as `--vars` gives as YAML or JSON. Shells damage those in a few known ways. */
export function parseYamlOption(flag: string, text: string): YamlNode {
  const source = { path: flag, text: text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n') };
  const notMapping = (remedy: string): TerraceError =>
    new TerraceError('usage', `${flag} must be a mapping of names to values.`, {
      location: { source, offset: 0 },
      remedy,
    });
  // cmd.exe passes single quotes on, and splits what is between them at a space.
  if (/^\s*'[^']*(?:'\s*)?$/.test(source.text))
    throw notMapping(`The single quotes were passed on, as cmd.exe does. Use double quotes: ${flag} "{name: value}".`);
  const node = YamlNode.parse(source);
  if (node.present && !(node.value instanceof Dict))
    throw notMapping(`Write ${flag} "{name: value, other: 2}", with a space after each colon.`);
  refuseRunTogether(node, flag);
  return node;
}

/** YAML reads `{a:1}` as the name `a:1` with no value, so the var `a` would keep its default. */
function refuseRunTogether(node: YamlNode, flag: string, seen = new Set<unknown>()): void {
  if (!(node.value instanceof Dict) || seen.has(node.value)) return;
  seen.add(node.value);
  const { source } = node;
  for (const field of node.fields()) {
    refuseRunTogether(field, flag, seen);
    if (field.present || !/[:=]/.test(field.name)) continue;
    const offset = source.text.indexOf(field.name);
    if (offset < 0 || !/^\s*[,}]/.test(source.text.slice(offset + field.name.length))) continue;
    throw new TerraceError('usage', `In ${flag}, a name and its value are run together, and read as a name alone.`, {
      location: { source, offset },
      remedy: 'Put a colon and a space between them: {name: value}.',
    });
  }
}
