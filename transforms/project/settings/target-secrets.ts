import { credentialsWithin, isCredentialField } from '../../diagnostics/credential-fields.js';
import { TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import { SECRET_PREFIX, type Secrets } from '../../diagnostics/secrets.js';
import { Dict, str, type Globals, type Value } from '../../jinja/index.js';
import { YamlNode } from '../files/yaml-node.js';
import { renderYaml } from '../templates/yaml-templates.js';

const NAME_FIELD = /^(type|user|host|account|database|dbname|project|schema|dataset|role|warehouse)$/;
const UNSET_VARIABLE = /^The environment variable \w+ is not set/;

/** Parses a text that may hold passwords, and repeats none of it in an error. */
export function parseConfidential(source: SourceText): YamlNode {
  return YamlNode.parse({ ...source, confidential: true });
}

/** Tells `secrets` of a target's credentials and public names. It comes before anything whose error could repeat one. */
export function learnSecrets(target: YamlNode, globals: Globals, secrets: Secrets): void {
  const rendered = (field: YamlNode): Value => {
    try {
      return renderYaml(field, globals).value;
    } catch (error) {
      if (error instanceof TerraceError) return null;
      throw error;
    }
  };
  if (!(target.value instanceof Dict)) return;
  for (const field of target.fields()) {
    const value = rendered(field);
    secrets.add([...credentialsIn(field.name, field.value), ...credentialsIn(field.name, value)].filter(isNoTemplate));
    if (NAME_FIELD.test(field.name) && typeof value === 'string' && !str(field.value).includes(SECRET_PREFIX))
      secrets.spare([value]);
  }
}

/** Renders a target. A fault in a credential's template is told without its cause, which would quote a part of it. */
export function renderTarget(node: YamlNode, globals: Globals): YamlNode {
  if (node.value instanceof Dict) return node.mapFields((field) => renderTarget(field, globals).value);
  if (Array.isArray(node.value)) return node.withValue(node.items().map((item) => renderTarget(item, globals).value));
  try {
    return renderYaml(node, globals);
  } catch (error) {
    const isSafe = !isCredentialField(node.name) && credentialsWithin(str(node.value)).length === 0;
    if (!(error instanceof TerraceError) || isSafe || UNSET_VARIABLE.test(error.message)) throw error;
    throw node.error(
      `The template in '${node.name}' fails. The cause is not shown, as it may repeat a credential.`,
      `Write "{{ env_var('${SECRET_PREFIX}_...') }}" with no filter. A value that holds {{, {% or {# must come from a variable.`,
    );
  }
}

function isNoTemplate(text: string): boolean {
  return !/\{\{.*\b(env_)?var\(/s.test(text);
}

function credentialsIn(name: string, value: Value): string[] {
  // With no space after its colon, a field in braces is all name.
  const [, key = '', joined = ''] = /^(\w+)[:=](.+)$/s.exec(name) ?? [];
  if (isCredentialField(key)) return [joined];
  if (value instanceof Dict) {
    // An attachment's `secret` is only the name of one.
    const fields = [...value.entries()].filter(([field]) => name !== 'attach' || field !== 'secret');
    return fields.flatMap(([field, item]) => credentialsIn(str(field), item));
  }
  if (Array.isArray(value)) return value.flatMap((item) => credentialsIn(name, item));
  if (value === null || typeof value === 'boolean') return [];
  const text = str(value);
  if (!isCredentialField(name)) return credentialsWithin(text);
  // A key file's other fields, such as its project, are public.
  const inJson = [...text.matchAll(/"(\w+)"\s*:\s*"((?:\\.|[^"\\])*)"/g)];
  if (text.trimStart().startsWith('{') && inJson.length > 0)
    return inJson.flatMap(([, field = '', item = '']) => (isCredentialField(field) ? [item] : []));
  return [text, ...credentialsWithin(text)];
}
