import { formatDiagnostic } from '../../diagnostics/format.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { Dict } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import type { Project } from '../project.js';
import { readReference } from '../references.js';
import { dictOf } from '../values/conversion.js';
import { draft, type Draft } from './draft.js';
import { readDescription, settingsOn, type Entry } from './properties.js';

const TYPES = ['dashboard', 'notebook', 'analysis', 'ml', 'application'];
const MATURITIES = ['low', 'medium', 'high'];

export function draftExposure(entry: Entry): Draft {
  const { yaml, globals, project } = entry;
  const outline = { kind: 'exposure', names: [yaml.required('name')], weaker: settingsOn(yaml) } as const;
  yaml.required('type');
  return draft(entry, outline, (shared) => ({
    ...shared,
    at: yaml,
    description: readDescription(yaml, globals),
    references: yaml
      .get('depends_on')
      .items()
      .filter((item) => isCall(item, project))
      .map((item) => readReference(item.text() ?? '', item, project.context)),
    fields: dictOf({
      type: oneOf(yaml.get('type'), TYPES),
      owner: readOwner(yaml),
      label: yaml.get('label').text() ?? null,
      maturity: oneOf(yaml.get('maturity'), MATURITIES),
      url: yaml.get('url').text() ?? null,
    }),
  }));
}

function isCall(item: YamlNode, { invocation }: Project): boolean {
  if (item.text()?.includes('(')) return true;
  invocation.log(
    'warn',
    formatDiagnostic(
      item.error('This names no node, so the exposure does not depend on it.', `Write ref('${item.text() ?? ''}').`),
    ),
  );
  return false;
}

/** The `owner` of an exposure or a group. */
export function readOwner(holder: YamlNode): Dict {
  const owner = holder.get('owner');
  if (!owner.get('name').present && !owner.get('email').present)
    throw owner.error(`${holder.required('name')} has no owner.`, "Add 'owner', with a 'name' or an 'email'.");
  return new Dict([
    ['email', null],
    ['name', null],
    ...owner.fields().map(({ name, value }) => [name, value] as const),
  ]);
}

function oneOf(field: YamlNode, choices: readonly string[]): string | null {
  const text = field.text();
  if (text === undefined || choices.includes(text)) return text ?? null;
  const remedy = didYouMean(text, choices) ?? `Use one of ${choices.join(', ')}.`;
  throw field.error(`'${text}' is not an exposure's ${field.name}.`, remedy);
}
