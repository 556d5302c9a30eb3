import { TerraceError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { Callable, fn, str, taskFn, type Kwargs, type Task, type Value } from '../../jinja/index.js';
import { deepCopy } from '../values/conversion.js';
import { UNPLACED } from './yaml-templates.js';

export type Vars = ReadonlyMap<string, Value>;

export interface VarOptions {
  /** Renders a value that is itself a template. Without it such a value stays as written. */
  readonly render?: (text: string) => Task<string>;
  /** While parsing, a missing var is None: the model that asks for it may turn out to be disabled. */
  readonly lenient?: boolean;
}

const IN_VAR = 'In the value of the var';

/** A var's value is in no file that is known here, so its fault is shown where the var is read. */
function* inVar(name: string, rendering: Task<string>): Task<string> {
  try {
    return yield* rendering;
  } catch (error) {
    if (error instanceof TerraceError && error.location?.source.path === UNPLACED) {
      error.location = undefined;
      if (!error.message.startsWith(IN_VAR)) error.message = `${IN_VAR} '${name}': ${error.message}`;
    }
    throw error;
  }
}

/** dbt's `var`. */
export class VarFunction extends Callable {
  private readonly lookup: Callable;

  constructor(
    private readonly vars: Vars,
    { render, lenient }: VarOptions = {},
  ) {
    super();
    this.lookup = taskFn('var', ['var_name', 'default?'], function* (key = '', fallback) {
      const name = str(key);
      const value = vars.get(name);
      if (typeof value === 'string' && render) return yield* inVar(name, render(value));
      if (value !== undefined) return deepCopy(value);
      if (fallback !== undefined || lenient) return fallback ?? null;
      throw new TerraceError('template', `The var '${name}' has no value.`, {
        remedy:
          didYouMean(name, vars.keys()) ??
          `Set it under 'vars:' in dbt_project.yml or with --vars, or give a default: var('${name}', ...).`,
      });
    });
  }

  call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    return this.lookup.call(args, kwargs);
  }

  override getAttr(name: string): Value | undefined {
    return name === 'has_var' ? fn(name, ['var_name'], (key = '') => this.vars.has(str(key))) : undefined;
  }
}
