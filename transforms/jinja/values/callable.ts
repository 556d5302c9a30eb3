import type { Task } from '../task.js';
import { bindArguments, type Kwargs, type Optional, type Parameters } from './arguments.js';
import { PyObject, type Value } from './object.js';

export abstract class Callable extends PyObject {
  readonly typeName: string = 'function';
  /** When set, an error that leaves a call lists that call under this name. */
  readonly macroName: string | undefined = undefined;

  abstract call(args: readonly Value[], kwargs: Kwargs): Task<Value>;
}

abstract class NamedFunction extends Callable {
  constructor(private readonly name: string) {
    super();
  }

  override repr(): string {
    return `<function ${this.name}>`;
  }
}

/** Never waits, so a call site uses `invoke` and saves a generator. */
export class PlainFunction extends NamedFunction {
  constructor(
    name: string,
    readonly invoke: (args: readonly Value[], kwargs: Kwargs) => Value,
  ) {
    super(name);
  }

  *call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    return this.invoke(args, kwargs);
  }
}

class TaskFunction extends NamedFunction {
  constructor(
    name: string,
    private readonly start: (args: readonly Value[], kwargs: Kwargs) => Task<Value>,
  ) {
    super(name);
  }

  call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    return this.start(args, kwargs);
  }
}

export function fn(name: string, params: Parameters, body: (...args: Optional[]) => Value): Callable {
  return new PlainFunction(name, (args, kwargs) => body(...bindArguments(name, params, args, kwargs)));
}

export function taskFn(name: string, params: Parameters, body: (...args: Optional[]) => Task<Value>): Callable {
  return new TaskFunction(name, (args, kwargs) => body(...bindArguments(name, params, args, kwargs)));
}

export function variadicFn(name: string, body: (args: readonly Value[], kwargs: Kwargs) => Value): Callable {
  return new PlainFunction(name, body);
}

/** Thrown by a host function to leave a macro early. It is not an Error, so it captures no stack trace. */
export class Unwind {
  constructor(readonly value: Value) {}
}
