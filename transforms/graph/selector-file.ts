import { TerraceError } from '../diagnostics/error.js';
import type { SourceText } from '../diagnostics/location.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { Dict, str, type Globals } from '../jinja/index.js';
import { YamlNode } from '../project/files/yaml-node.js';
import type { Project } from '../project/project.js';
import { globalsOf } from '../project/templates/base-context.js';
import { renderYaml } from '../project/templates/yaml-templates.js';
import { toJson, type Json } from '../project/values/conversion.js';
import { indirectMode, parseCriterion, parseSelectors, type Criterion, type Spec } from './selector-syntax.js';

export interface NamedSelector {
  readonly spec: Spec;
  readonly isDefault: boolean;
  readonly at: YamlNode;
}

/** selectors.yml, by name. */
export function readSelectors({ root, context }: Project): Map<string, NamedSelector> {
  const source = root.files.readSettings('selectors');
  return source ? parseSelectorFile(source, globalsOf(context)) : new Map<string, NamedSelector>();
}

export function parseSelectorFile(source: SourceText, globals: Globals): Map<string, NamedSelector> {
  const selectors = new Map<string, NamedSelector>();
  for (const at of renderYaml(YamlNode.parse(source), globals).get('selectors').items()) {
    const name = at.required('name');
    if (selectors.has(name)) throw at.error(`The selector '${name}' is defined twice.`, 'Rename or remove one.');
    const isDefault = at.get('default').flag() ?? false;
    if (isDefault && [...selectors.values()].some((other) => other.isDefault))
      throw at.get('default').error('Two selectors are the default.', "Leave 'default: true' on one.");
    selectors.set(name, { spec: readDefinition(at.get('definition')), isDefault, at });
  }
  return selectors;
}

function readDefinition(yaml: YamlNode): Spec {
  try {
    if (typeof yaml.value === 'string') {
      const text = yaml.value.trim();
      return placed(/[\s,]/.test(text) ? parseSelectors([text]) : parseCriterion(text), yaml);
    }
    const operator = (['union', 'intersection'] as const).find((key) => yaml.has(key));
    if (!operator) return readCriterion(yaml);
    const stray = yaml.fields().find(({ name }) => name !== operator);
    if (stray)
      throw stray.error(`'${stray.name}' cannot stand beside '${operator}'.`, `Make it an item of the ${operator}.`);
    const items = yaml.get(operator).items();
    const [exclusion, second] = items.filter(
      ({ value }) => value instanceof Dict && value.size() === 1 && value.has('exclude'),
    );
    if (second) throw second.error("There are two 'exclude' lists here.", 'Merge them.');
    return excluding({ operator, parts: items.filter((item) => item !== exclusion).map(readDefinition) }, exclusion);
  } catch (error) {
    if (error instanceof TerraceError) error.location ??= yaml;
    throw error;
  }
}

/** A fault that shows only when the selector is used, such as an unknown method, is then reported here. */
function placed(spec: Spec, at: YamlNode): Spec {
  return 'operator' in spec ? { ...spec, parts: spec.parts.map((part) => placed(part, at)) } : { ...spec, at };
}

function excluding(spec: Spec, holder: YamlNode | undefined): Spec {
  const parts = holder?.get('exclude').items().map(readDefinition) ?? [];
  return parts.length > 0 ? { operator: 'difference', parts: [spec, { operator: 'union', parts }] } : spec;
}

const KEYS = [
  'method',
  'value',
  'children',
  'parents',
  'children_depth',
  'parents_depth',
  'childrens_parents',
  'indirect_selection',
  'exclude',
];

function readCriterion(yaml: YamlNode): Spec {
  const fields = yaml.fields();
  const [only] = fields;
  if (only && fields.length === 1 && !KEYS.includes(only.name))
    return placed(parseCriterion(`${only.name}:${str(only.value)}`), yaml);
  if (!yaml.get('method').present || !yaml.get('value').present) {
    const meant = fields
      .map(({ name }) => !KEYS.includes(name) && didYouMean(name, [...KEYS, 'union', 'intersection']))
      .find(Boolean);
    throw yaml.error(
      'This selector is incomplete.',
      typeof meant === 'string' ? meant : "Give a 'method' and a 'value', a 'union' or an 'intersection'.",
    );
  }
  const depth = (key: string): number => {
    const limit = yaml.get(`${key}_depth`);
    if (limit.present && !/^\d+$/.test(str(limit.value)))
      throw limit.error(`'${limit.name}' must be a whole number.`, 'Write, for example, 2.');
    return yaml.get(key).flag() ? Number(str(limit.value ?? 'Infinity')) : 0;
  };
  const [named, value] = [yaml.required('method'), str(yaml.get('value').value)];
  const [method = '', ...methodArguments] = named.split('.');
  const mode = yaml.get('indirect_selection').text();
  const criterion: Criterion = {
    ...{ text: `${named}:${value}`, method, methodArguments, value, at: yaml },
    ...{
      parents: depth('parents'),
      children: depth('children'),
      withNeeds: yaml.get('childrens_parents').flag() ?? false,
    },
    indirect: mode === undefined ? undefined : indirectMode(mode),
  };
  return excluding(criterion, yaml);
}

/** For the manifest: each selector with its short forms written out. */
export function selectorRecords(selectors: ReadonlyMap<string, NamedSelector>): Record<string, Json> {
  const spelled = (yaml: YamlNode): Json => {
    if (Array.isArray(yaml.value)) return yaml.items().map(spelled);
    const [only, second] = typeof yaml.value === 'string' ? [] : yaml.fields();
    if (only && (second || [...KEYS, 'union', 'intersection'].includes(only.name)))
      return Object.fromEntries(
        yaml
          .fields()
          .map((field) => [field.name, Array.isArray(field.value) && !second ? spelled(field) : toJson(field.value)]),
      );
    return written(readDefinition(yaml));
  };
  const written = (spec: Spec): Json => {
    if ('operator' in spec)
      return spec.parts.length === 1 && spec.parts[0]
        ? written(spec.parts[0])
        : { [spec.operator]: spec.parts.map(written) };
    const reach = (key: 'parents' | 'children'): object =>
      spec[key] === 0 ? {} : { [key]: true, ...(spec[key] < Infinity && { [`${key}_depth`]: String(spec[key]) }) };
    const method = [spec.method, ...spec.methodArguments].join('.');
    return {
      method,
      value: spec.value,
      ...reach('parents'),
      ...reach('children'),
      ...(spec.withNeeds && { childrens_parents: true }),
    };
  };
  return Object.fromEntries(
    [...selectors].map(([name, { at }]) => [
      name,
      { ...(toJson(at.value) as object), definition: spelled(at.get('definition')) },
    ]),
  );
}
