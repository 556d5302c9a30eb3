import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';
import {
  displayName,
  isEphemeral,
  locationOf,
  nodeById,
  type Manifest,
  type ModelNode,
  type Node,
} from '../manifest.js';
import type { Project } from '../project.js';
import { Config, setting } from '../settings/config.js';

/** Reads `group`, `access` and `deprecation_date`, of which the first two may stand inside `config:` or beside it. */
export function withGovernance(node: Node): Node {
  const yaml = node.properties?.yaml;
  const beside = ['group', 'access'].flatMap((key) =>
    yaml?.get(key).present ? [setting(key, yaml.get(key).value, yaml.get(key))] : [],
  );
  const config = beside.length > 0 ? new Config([...node.config.settings, ...beside]) : node.config;
  const group = config.text('group');
  if (node.kind !== 'model') return group === undefined ? node : { ...node, group };
  const access = config.oneOf('access', ['protected', 'private', 'public']);
  if (access === 'public' && isEphemeral(node))
    throw config.error('access', `${node.name} is ephemeral, so it cannot be public.`, 'Make it a view, or protected.');
  return { ...node, group, access, deprecationDate: yaml && readDate(yaml.get('deprecation_date')) };
}

/** As in dbt, a time with no zone is local. */
function readDate(field: YamlNode): Date | undefined {
  if (!field.present) return undefined;
  const text = str(field.value).replace(' ', 'T').replaceAll(' ', '');
  const date = new Date(text.includes('T') ? text : `${text}T00:00`);
  if (/^\d{4}-/.test(text) && !Number.isNaN(date.getTime())) return date;
  throw field.error(`'${str(field.value)}' is not a date.`, 'Write, for example, 2027-01-31.');
}

/** Refuses a `ref` that a model's access forbids, and warns of those to a model that is on its way out. */
export function enforceGovernance(project: Project, manifest: Manifest): void {
  const restricted = project.packages
    .filter(({ settings }) => settings.get('restrict-access').flag())
    .map(({ name }) => name);
  for (const node of manifest.nodes.values()) {
    const { group } = node;
    if (group !== undefined && !manifest.groups.has(group)) {
      throw new TerraceError('project', `${displayName(node)} is in the group '${group}', which is not declared.`, {
        location: node.config.locate('group') ?? node.properties?.yaml.get('group') ?? locationOf(node),
        remedy: didYouMean(group, manifest.groups.keys()) ?? "Declare it under 'groups:' in a property file.",
      });
    }
    if (node.kind === 'model') warnOfDeprecation(project, node, undefined);
    if (node.kind === 'unit_test') continue;
    for (const parent of node.dependsOn.map((id) => nodeById(manifest, id))) {
      if (parent.kind !== 'model') continue;
      const isBarred = parent.packageName !== node.packageName && restricted.includes(parent.packageName);
      if (parent.access === 'private' && (isBarred || group === undefined || group !== parent.group)) {
        const remedy = `Put ${node.name} in the group ${parent.group ?? 'of that model'}, or change the model's 'access'.`;
        throw refusal(node, parent, `is private to the group ${parent.group ?? 'that owns it'}`, remedy);
      }
      if (parent.access === 'protected' && isBarred)
        throw refusal(
          node,
          parent,
          `is protected in the package ${parent.packageName}`,
          'Use a public model of that package.',
        );
      if (node.kind === 'model') warnOfDeprecation(project, parent, node);
    }
  }
}

function refusal(node: Node, parent: Node, reason: string, remedy: string): TerraceError {
  const top = locationOf(node);
  const offset =
    top?.source.text.slice(top.offset).search(new RegExp(`['"]${parent.name.replace(/\W/g, '.')}['"]`)) ?? -1;
  return new TerraceError('project', `${displayName(node)} refers to ${displayName(parent)}, which ${reason}.`, {
    location: top && { source: top.source, offset: top.offset + Math.max(0, offset) },
    remedy,
  });
}

function warnOfDeprecation({ invocation }: Project, model: ModelNode, user: Node | undefined): void {
  const date = model.deprecationDate;
  if (!date) return;
  const isPast = date.getTime() < Date.now();
  if (!isPast && !user) return;
  const location = model.properties?.yaml.get('deprecation_date');
  const fate = `${isPast ? 'was' : 'will be'} deprecated on ${str(location?.value ?? '')}`;
  const name = displayName(model);
  const hasNewer = model.version !== undefined && str(model.version) !== str(model.latestVersion ?? null);
  const successor = hasNewer ? `version ${str(model.latestVersion ?? null)}` : 'another model';
  const diagnostic = user
    ? { message: `${displayName(user)} refers to ${name}, which ${fate}.`, remedy: `Move it to ${successor}.` }
    : { message: `${name} ${fate}.`, remedy: 'Disable or remove it, or put the date off.' };
  const event = !user ? 'DeprecatedModel' : isPast ? 'DeprecatedReference' : 'UpcomingReferenceDeprecation';
  invocation.log('warn', formatDiagnostic({ ...diagnostic, location }), event);
}
