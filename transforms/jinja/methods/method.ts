import { spendOnText } from '../budget.js';
import { bindArguments, type Kwargs, type Optional, type Parameters } from '../values/arguments.js';
import { PlainFunction, type Callable } from '../values/callable.js';
import type { Value } from '../values/object.js';

export type Method<T> = (self: T, args: readonly Value[], kwargs: Kwargs, name: string) => Value;

/** A Map, so that a name such as `constructor` finds nothing. */
export type Methods<T> = ReadonlyMap<string, Method<T>>;

export function methodTable<T>(methods: Record<string, Method<T>>): Methods<T> {
  return new Map(Object.entries(methods));
}

/** A method that also takes its arguments by name. */
export function keywordMethod<T>(parameters: Parameters, body: (self: T, ...args: Optional[]) => Value): Method<T> {
  return (self, args, kwargs, name) => body(self, ...bindArguments(name, parameters, args, kwargs));
}

export function method<T>(parameters: Parameters, body: (self: T, ...args: Optional[]) => Value): Method<T> {
  return keywordMethod([...parameters, '/'], body);
}

/** A method that changes its object and returns None. */
export function mutator<T>(parameters: Parameters, body: (self: T, ...args: Optional[]) => unknown): Method<T> {
  return method(parameters, (self: T, ...args) => {
    body(self, ...args);
    return null;
  });
}

export function bindMethod<T>(methods: Methods<T>, self: T, name: string): Callable | undefined {
  const found = methods.get(name);
  return (
    found &&
    new PlainFunction(name, (args, kwargs) => {
      if (typeof self === 'string') spendOnText(2 * self.length);
      return found(self, args, kwargs, name);
    })
  );
}
