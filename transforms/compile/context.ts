import { TerraceError } from '../diagnostics/error.js';
import { unsupported } from '../diagnostics/unsupported.js';
import { Dict, fn, str, taskFn, toList, Tuple, variadicFn, type Globals, type Value } from '../jinja/index.js';
import type { Node, Reference } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import type { Members } from '../project/templates/base-context.js';
import { VarFunction } from '../project/templates/vars.js';
import { renderString } from '../project/templates/yaml-templates.js';
import { dictOf } from '../project/values/conversion.js';
import { Module } from '../project/values/module.js';
import { adapterValue, type WarehouseAccess } from './adapter.js';
import { LACKING_VALUES, lackingMacro } from './lacking.js';
import { MacroScope } from './macro-scope.js';
import { ConfigObject } from './values/config.js';
import { nodeDict } from './values/node-dict.js';
import { Relation } from './values/relation.js';

/** What differs between parsing a node and running it. */
export interface Phase {
  /** Absent while parsing, when templates see `execute` as false. */
  readonly access?: WarehouseAccess;
  /** Where `ref` and `source` point. */
  locate(reference: Reference): Relation;
  /** Where `this` points. */
  readonly self: Relation;
  readonly configure?: (key: string, value: Value) => void;
  readonly graph?: () => Value;
  /** More names, which come before any macro. */
  readonly extra?: Members;
}

/** The names that a node's templates and macros see. Each is made when first asked for. */
export class NodeContext implements Globals {
  readonly macros: MacroScope;
  private readonly made = new Map<string, Value | undefined>();
  private readonly storedResults = new Map<string, Value>();

  constructor(
    private readonly project: Project,
    private readonly node: Node,
    private readonly phase: Phase,
  ) {
    this.macros = new MacroScope(project, node.packageName, this);
  }

  lookup(name: string): Value | undefined {
    const { extra } = this.phase;
    if (extra && Object.hasOwn(extra, name)) return extra[name];
    // Macros come first, so that a project can wrap `ref` and reach the real one through `builtins`.
    if (!this.made.has(name)) this.made.set(name, this.macros.lookup(name) ?? this.builtIn(name));
    return this.made.get(name);
  }

  private builtIn(name: string): Value | undefined {
    const { project, node, phase } = this;
    const { dialect } = project.target.warehouse;
    switch (name) {
      case 'ref':
        return variadicFn(name, (args, kwargs) => {
          if ([...kwargs.values()].some((version) => version !== null)) throw unsupported('model versions');
          const [first, second] = nameArguments('ref', args, [1, 2], "ref('model') or ref('package', 'model')");
          return phase.locate({
            kind: 'ref',
            name: second ?? first,
            packageName: second === undefined ? undefined : first,
          });
        });
      case 'source':
        return variadicFn(name, (args) => {
          const [sourceName, table = ''] = nameArguments('source', args, [2], "source('source', 'table')");
          return phase.locate({ kind: 'source', sourceName, name: table });
        });
      case 'this':
        return phase.self;
      case 'database':
      case 'schema':
        return node.relation[name];
      case 'config':
        return new ConfigObject(node.config, phase.configure);
      case 'var':
        return new VarFunction(project.vars.get(node.packageName) ?? new Map(), {
          render: (text) => renderString(text, this),
          lenient: !phase.access,
        });
      case 'render':
        return taskFn(name, ['string'], (text = '') => renderString(str(text), this));
      case 'execute':
        return phase.access !== undefined;
      case 'model':
        return nodeDict(node, dialect);
      case 'graph':
        return phase.graph?.() ?? new Dict();
      case 'adapter':
        return adapterValue(project, this.macros, phase.access);
      case 'api':
        return Module.of(name, {
          Relation: Module.of('Relation', { create: Relation.factory(dialect, dialect.quoting) }),
          Column: Module.of('Column', {
            translate_type: fn('translate_type', ['dtype'], (type = '') => dialect.translateType(str(type))),
          }),
        });
      case 'exceptions':
        return exceptions(project);
      case 'builtins':
        return new Module(name, (member) => this.builtIn(member));
      case 'context':
        return new Module(name, (member) => this.lookup(member));
      case 'store_result':
        return fn(name, ['name', 'response', 'agate_table?'], (key = '', response = null, table = null) => {
          const data = table === null ? [] : toList(table).map((row) => new Tuple(toList(row)));
          this.storedResults.set(str(key), dictOf({ response, data, table }));
          return '';
        });
      case 'load_result':
        return fn(name, ['name'], (key = '') => this.storedResults.get(str(key)) ?? null);
      default:
        if (LACKING_VALUES.has(name) && phase.access) throw unsupported(`'${name}' in templates`);
        return Object.hasOwn(project.context, name) ? project.context[name] : lackingMacro(name);
    }
  }
}

function nameArguments(
  called: string,
  args: readonly Value[],
  counts: number[],
  usage: string,
): [string, string | undefined] {
  const [first, second] = args;
  if (
    counts.includes(args.length) &&
    typeof first === 'string' &&
    (second === undefined || typeof second === 'string')
  ) {
    return [first, second];
  }
  throw new TerraceError('template', `${called}() takes names, as text.`, {
    remedy: `Write ${usage}, with the quotes.`,
  });
}

function exceptions({ invocation }: Project): Value {
  const raise = (name: string): Value =>
    fn(name, ['msg', 'node?'], (message = '') => {
      throw new TerraceError('template', str(message));
    });
  const warn = fn('warn', ['msg', 'node?'], (message = '') => {
    invocation.log('warn', str(message));
    return '';
  });
  const raisers = ['raise_compiler_error', 'raise_database_error', 'raise_not_implemented'];
  return Module.of('exceptions', { warn, ...Object.fromEntries(raisers.map((name) => [name, raise(name)])) });
}
