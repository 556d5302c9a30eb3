import { TerraceError } from '../diagnostics/error.js';
import type { Location } from '../diagnostics/location.js';
import { NO_KWARGS, runSync, str, type Globals } from '../jinja/index.js';
import { locationOf, type Node } from '../project/manifest.js';
import type { Inspector, Observer } from '../project/parse/inspector.js';
import type { Project } from '../project/project.js';
import { setting } from '../project/settings/config.js';
import type { Hook } from '../project/settings/hooks.js';
import { renderString } from '../project/templates/yaml-templates.js';
import type { RelationName } from '../warehouses/warehouse.js';
import { NodeContext } from './context.js';
import { guarded, renderNode } from './render.js';
import { Relation } from './values/relation.js';

/** Renders as dbt does while parsing: `execute` is false, and what is not known yet is quietly undefined. */
export class TemplateInspector implements Inspector {
  constructor(private readonly project: Project) {}

  /** Returns what was rendered, which is not SQL that could run. */
  inspect(node: Node, observer: Observer): string {
    const context = this.contextFor(node, observer);
    return runSync(renderNode(node, context, permissive(context)));
  }

  inspectHook(node: Node, hook: Hook, observer: Observer): string {
    return runSync(guarded(node, renderString(hook.sql, permissive(this.contextFor(node, observer)), hook.at)));
  }

  relationFor(node: Node): RelationName {
    const { macros, record: described } = this.contextFor(node, { reference: () => undefined });
    const { dialect } = this.project.target.warehouse;
    const generate = (part: 'database' | 'schema' | 'alias'): string => {
      const fixed = node.kind === 'snapshot' && part !== 'alias' ? node.config.text(`target_${part}`) : undefined;
      if (fixed) return fixed;
      const name = `generate_${part}_name`;
      const set = node.config.settings.findLast(({ key }) => key === part || dialect.configAliases?.[key] === part);
      const call = macros
        .find(name)
        ?.call(
          [typeof set?.value === 'number' ? str(set.value) : (node.config.text(set?.key ?? part) ?? null), described],
          NO_KWARGS,
        );
      const generated = call && runSync(guarded(node, call));
      const text = str(generated ?? '').trim();
      if (text !== '' || part === 'database') return text;
      throw new TerraceError('project', `The macro ${name} gave no name for ${node.name}.`, {
        location: locationOf(node),
        remedy: 'Make it give a name on every branch.',
      });
    };
    const database = generate('database') || node.relation.database;
    return { ...node.relation, database, schema: generate('schema'), identifier: generate('alias') };
  }

  private contextFor(node: Node, observer: Observer): NodeContext {
    const self = new Relation(node.relation, this.project.target.warehouse.dialect);
    return new NodeContext(this.project, node, {
      self,
      locate(reference): Relation {
        observer.reference(reference);
        return self;
      },
      onMacro: observer.macro,
      configure: (key, value) =>
        observer.setting?.(setting(key, value, placeOf(key, node) ?? this.project.root.settings)),
    });
  }
}

function permissive(context: NodeContext): Globals {
  return { lookup: (name) => context.lookup(name), permissive: true };
}

/** Where a key stands in the node's `config()` call; the top of the node when a macro set it. */
function placeOf(key: string, node: Node): Location | undefined {
  const top = locationOf(node);
  if (!top) return undefined;
  const call = top.source.text.indexOf('config', top.offset);
  const offset = call < 0 ? -1 : top.source.text.indexOf(key, call);
  return offset < 0 ? top : { source: top.source, offset };
}
