import { Callable, Dict, fn, str, type Kwargs, type Task, type Value } from '../../jinja/index.js';
import type { Project } from '../../project/project.js';
import { deepCopy, dictOf, fromJson } from '../../project/values/conversion.js';
import { Module } from '../../project/values/module.js';

/** The project's settings, which dbt does not document and packages reach as `adapter.config` and `ref.config`. */
export function runtimeConfig({ root, packages, target, quoting, invocation, directory }: Project): Value {
  const described = ({ name, settings }: Project['root']): Record<string, Value> => ({
    project_name: name,
    version: settings.get('version').present ? str(settings.get('version').value) : null,
  });
  return Module.of('RuntimeConfig', {
    ...described(root),
    project_root: directory,
    dependencies: new Dict(packages.map((each) => [each.name, Module.of('Project', described(each))])),
    credentials: target.context,
    quoting: dictOf({ ...quoting }),
    target_name: target.name,
    profile_name: target.context.get('profile_name') ?? null,
    threads: target.threads,
    cli_vars: fromJson(invocation.args.vars ?? {}),
    args: fromJson({ ...invocation.args, which: invocation.command }),
    vars: Module.of('VarProvider', {
      to_dict: fn('to_dict', [], () => deepCopy(root.settings.get('vars').value ?? new Dict())),
    }),
  });
}

/** `ref` and its kin: functions that also have a `config`. */
export class Resolver extends Callable {
  constructor(
    private readonly project: Project,
    private readonly resolve: (args: readonly Value[], kwargs: Kwargs) => Value,
  ) {
    super();
  }

  *call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    return this.resolve(args, kwargs);
  }

  override getAttr(name: string): Value | undefined {
    return name === 'config' ? runtimeConfig(this.project) : undefined;
  }
}
