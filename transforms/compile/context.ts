import { TerraceError } from '../diagnostics/error.js';
import { unsupported } from '../diagnostics/unsupported.js';
import {
  Callable,
  Dict,
  fn,
  isFault,
  scaleLimits,
  str,
  taskFn,
  variadicFn,
  type Globals,
  type Kwargs,
  type Task,
  type Value,
} from '../jinja/index.js';
import type { Node } from '../project/manifest.js';
import type { Project } from '../project/project.js';
import { referenceIn, REFERRING, type Reference } from '../project/references.js';
import { hooksOf } from '../project/settings/hooks.js';
import type { Members } from '../project/templates/base-context.js';
import { VarFunction, type Vars } from '../project/templates/vars.js';
import { renderString } from '../project/templates/yaml-templates.js';
import { dictOf } from '../project/values/conversion.js';
import { Module } from '../project/values/module.js';
import type { WarehouseAccess } from './adapter-queries.js';
import { adapterValue } from './adapter.js';
import { graphScale } from './graph-scale.js';
import { MacroScope } from './macro-scope.js';
import { statementBuilders } from './statement-builders.js';
import { columnClass } from './values/column.js';
import { ConfigObject } from './values/config.js';
import { exceptionsValue } from './values/exceptions.js';
import { Namespace } from './values/namespace.js';
import { nodeDict } from './values/node-dict.js';
import { Relation } from './values/relation.js';
import { Resolver } from './values/runtime-config.js';
import { resultFunctions } from './values/statement-results.js';

/** What a template gets beyond, or in place of, what its node gives it. */
export interface Additions {
  /** More names, which come before any macro. */
  readonly extra?: Members;
  /** More keys of `model`. */
  readonly model?: Members;
  readonly vars?: Vars;
  /** By `name` or `package.name`. */
  readonly macros?: ReadonlyMap<string, Value>;
}

/** What differs between parsing a node and running it. */
export interface Phase extends Additions {
  /** Absent while parsing, when templates see `execute` as false. */
  readonly access?: WarehouseAccess;
  /** What `ref`, `source`, `metric` and `function` give. */
  locate(reference: Reference): Value;
  /** Where `this` points. */
  readonly self: Relation;
  readonly configure?: (key: string, value: Value) => void;
  readonly onMacro?: ((id: string) => void) | undefined;
  readonly graph?: () => Value;
  readonly selected?: readonly string[];
}

type Maker = (context: NodeContext) => Value;

/** The names that a node's templates and macros see. Each is made when first asked for. */
export class NodeContext implements Globals {
  readonly macros: MacroScope;
  /** What `store_result` was given, by name. */
  readonly results = new Map<string, Dict>();
  private readonly made = new Map<string, Value | undefined>();
  private described: Dict | undefined;
  private shown: Dict | undefined;

  constructor(
    readonly project: Project,
    readonly node: Node,
    readonly phase: Phase,
  ) {
    // While it parses a generic test, dbt lets the test's macros call those of any package by their bare names.
    const seesAll = !phase.access && node.kind === 'test' && node.code.kind === 'generic';
    this.macros = new MacroScope(
      project,
      [node.packageName, ...(seesAll ? project.macros.keys() : [])],
      this,
      phase.onMacro,
      phase.macros,
    );
  }

  /** With a key even for what is None, as `config` and the `generate_*_name` macros see the node. */
  get record(): Dict {
    return (this.described ??= nodeDict(this.node, this.project.target.warehouse.dialect));
  }

  get model(): Dict {
    const { project, node, phase } = this;
    const fields = (): Iterable<readonly [Value, Value]> =>
      nodeDict(node, project.target.warehouse.dialect, false).entries();
    return (this.shown ??= new Dict([...fields(), ...Object.entries(phase.model ?? {})]));
  }

  lookup(name: string): Value | undefined {
    const { extra } = this.phase;
    if (extra && Object.hasOwn(extra, name)) return extra[name];
    // Macros come first, so that a project can wrap `ref` and reach the real one through `builtins`.
    if (!this.made.has(name)) this.made.set(name, this.macros.lookup(name) ?? this.builtIn(name));
    const value = this.made.get(name);
    if (name === 'graph' && value instanceof Dict) scaleLimits(graphScale(value));
    return value;
  }

  assign(name: string, value: Value): void {
    this.made.set(name, value);
  }

  builtIn(name: string): Value | undefined {
    const { context } = this.project;
    return Object.hasOwn(context, name) && name !== 'var' ? context[name] : MAKERS.get(name)?.(this);
  }

  builtInNames(): string[] {
    return [...Object.keys(this.project.context), ...MAKERS.keys()];
  }
}

class TryOrCompilerError extends Callable {
  *call([message = '', body, ...args]: readonly Value[], kwargs: Kwargs): Task<Value> {
    try {
      if (body instanceof Callable) return yield* body.call(args, kwargs);
    } catch (error) {
      if (!isFault(error)) throw error;
    }
    throw new TerraceError('template', str(message));
  }
}

const hooks =
  (key: 'pre-hook' | 'post-hook'): Maker =>
  ({ node }) =>
    hooksOf(node.config, key).map(({ sql, transaction }) => dictOf({ sql, transaction, index: null }));

const MAKERS = new Map<string, Maker>([
  ...REFERRING.map((kind): [string, Maker] => [
    kind,
    ({ project, phase }) => new Resolver(project, (args, kwargs) => phase.locate(referenceIn(kind, args, kwargs))),
  ]),
  ...['store_result', 'store_raw_result', 'load_result'].map((name): [string, Maker] => [
    name,
    ({ results }) => resultFunctions(results)[name] ?? null,
  ]),
  ...Object.entries<Maker>({
    this: ({ phase }) => phase.self,
    database: ({ node }) => node.relation.database,
    schema: ({ node }) => node.relation.schema,
    model: ({ model }) => model,
    config: (context) => new ConfigObject(() => context.record, context.phase.configure),
    var: (context) => {
      const { project, node, phase } = context;
      const vars = project.vars.get(node.packageName) ?? new Map<string, Value>();
      return new VarFunction(phase.vars ? new Map([...vars, ...phase.vars]) : vars, {
        render: (text) => renderString(text, context),
        lenient: !phase.access,
      });
    },
    render: (context) => taskFn('render', ['string'], (text = '') => renderString(str(text), context)),
    execute: ({ phase }) => phase.access !== undefined,
    graph: ({ phase }) => phase.graph?.() ?? new Dict(),
    selected_resources: ({ phase }) => [...(phase.selected ?? [])],
    adapter: ({ project, macros, phase }) => adapterValue(project, macros, phase.access),
    api: ({ project }) => {
      const { dialect } = project.target.warehouse;
      return Module.of('api', { Relation: Relation.factory(dialect, project.quoting), Column: columnClass(dialect) });
    },
    column: ({ project }) => columnClass(project.target.warehouse.dialect),
    exceptions: ({ project }) => exceptionsValue(project.invocation),
    builtins: (context) => new Namespace(context.builtIn.bind(context), () => context.builtInNames()),
    context: (context) =>
      new Namespace(
        context.lookup.bind(context),
        () => [...context.builtInNames(), ...context.project.macros.keys(), ...context.macros.names()],
        context.assign.bind(context),
      ),
    env: ({ project }) => project.target.context,
    pre_hooks: hooks('pre-hook'),
    post_hooks: hooks('post-hook'),
    sql: () => null,
    compiled_code: () => null,
    defer_relation: () => null,
    sql_now: () => 'now()',
    write: () => fn('write', ['payload'], () => ''),
    // It can be named, and `config.get` takes the value as it is.
    validation: () => Module.of('validation', { any: new Module('any', () => undefined) }),
    try_or_compiler_error: () => new TryOrCompilerError(),
    submit_python_job: () =>
      variadicFn('submit_python_job', () => {
        throw unsupported('Python models', undefined, 'Rewrite the model in SQL.');
      }),
    _statements: ({ project, node }) => statementBuilders(project, node),
  }),
]);
