import { TerraceError } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { Callable, Unwind, type Globals, type Kwargs, type Task, type Value } from '../jinja/index.js';
import { BUILT_IN, type Macro } from '../project/macros.js';
import type { Project } from '../project/project.js';
import { Module } from '../project/values/module.js';
import { lackingMacro } from './lacking.js';

class BoundMacro extends Callable {
  override readonly macroName: string;
  private body: Callable | undefined;

  constructor(
    private readonly macro: Macro,
    private readonly globals: Globals,
  ) {
    super();
    this.macroName = macro.name;
  }

  *call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    try {
      return yield* (this.body ??= this.macro.compile().bind(this.globals)).call(args, kwargs);
    } catch (thrown) {
      if (thrown instanceof Unwind) return thrown.value;
      throw thrown;
    }
  }
}

/** The macros that one node can call. As in dbt, a macro sees the names of the node that it runs for. */
export class MacroScope {
  private readonly unqualified: readonly string[];

  constructor(
    private readonly project: Project,
    ownPackage: string,
    private readonly globals: Globals,
  ) {
    this.unqualified = [ownPackage, project.root.name, BUILT_IN];
  }

  /** A macro, or a package of them. */
  lookup(name: string): Value | undefined {
    const member = (macro: string): Value | undefined =>
      this.find(macro, name) ?? (name === BUILT_IN ? lackingMacro(macro) : undefined);
    return this.find(name) ?? (this.project.macros.has(name) ? new Module(name, member) : undefined);
  }

  find(name: string, packageName?: string): Callable | undefined {
    for (const candidate of packageName === undefined ? this.unqualified : [packageName]) {
      const macro = this.project.macros.get(candidate)?.get(name);
      if (macro) return new BoundMacro(macro, this.globals);
    }
    return undefined;
  }

  names(packageName?: string): string[] {
    const packages = packageName === undefined ? this.unqualified : [packageName];
    return packages.flatMap((candidate) => [...(this.project.macros.get(candidate)?.keys() ?? [])]);
  }

  /** `adapter.dispatch`: in each package in turn, the warehouse's own version of a macro, then the default one. */
  dispatch(name: string, namespace: string | undefined): Callable {
    const candidates = [...this.project.target.warehouse.dialect.macroPrefixes, 'default'].map(
      (prefix) => `${prefix}__${name}`,
    );
    const packages = this.searchOrder(namespace);
    for (const packageName of packages) {
      for (const candidate of candidates) {
        const macro = this.find(candidate, packageName);
        if (macro) return macro;
      }
    }
    const slip = didYouMean(
      `default__${name}`,
      packages.flatMap((packageName) => this.names(packageName)),
    );
    throw new TerraceError('template', `adapter.dispatch finds no macro named ${candidates.join(' or ')}.`, {
      remedy:
        slip ??
        (namespace
          ? `Define one in ${packages.join(' or ')}.`
          : "Define one, or pass its package's name as the second argument."),
    });
  }

  private searchOrder(namespace: string | undefined): readonly (string | undefined)[] {
    if (namespace === undefined) return [undefined];
    const { root, macros } = this.project;
    const rule = root.settings
      .get('dispatch')
      .items()
      .find((item) => item.required('macro_namespace') === namespace);
    if (rule) return rule.get('search_order').texts();
    return macros.has(namespace) ? [...new Set([root.name, namespace])] : [undefined];
  }
}
