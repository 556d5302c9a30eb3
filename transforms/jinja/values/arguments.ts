import { didYouMean } from '../../diagnostics/suggest.js';
import { fail } from '../errors.js';
import { intOf } from './number.js';
import { describe, textOf, type Value } from './object.js';
import { failIfUndefined } from './undefined.js';

export type Kwargs = ReadonlyMap<string, Value>;

export const NO_KWARGS: Kwargs = new Map();

/** An argument that the caller may have left out. */
export type Optional = Value | undefined;

/** `name` is required and `name?` optional. A final `/` makes them all positional-only, as in most of Python's methods. */
export type Parameters = readonly string[];

/** Puts the arguments in the order of the parameters. */
export function bindArguments(
  callee: string,
  parameters: Parameters,
  args: readonly Value[],
  kwargs: Kwargs,
): readonly Optional[] {
  const positionalOnly = parameters[parameters.length - 1] === '/';
  const count = parameters.length - Number(positionalOnly);
  if (args.length > count) failTooMany(callee, count, args.length);
  let bound: readonly Optional[] = args;
  if (kwargs.size > 0) {
    if (positionalOnly) fail(`${callee}() takes no keyword arguments.`);
    const names = parameters.map((parameter) => (parameter.endsWith('?') ? parameter.slice(0, -1) : parameter));
    for (const name of kwargs.keys()) {
      const index = names.indexOf(name);
      if (index < args.length) failKeyword(callee, name, names);
    }
    bound = names.map((name, index) => (index < args.length ? args[index] : kwargs.get(name)));
  }
  for (let index = args.length; index < count; index++) {
    const name = parameters[index] ?? '';
    if (bound[index] === undefined && !name.endsWith('?')) fail(`${callee}() is missing the argument '${name}'.`);
  }
  return bound;
}

export function failTooMany(callee: string, most: number, given: number): never {
  const limit = most === 0 ? 'no arguments' : `at most ${most} argument${most === 1 ? '' : 's'}`;
  return fail(`${callee}() takes ${limit}, but got ${given}.`);
}

export function failKeyword(callee: string, keyword: string, names: readonly string[]): never {
  if (names.includes(keyword)) fail(`${callee}() got two values for the argument '${keyword}'.`);
  return fail(`${callee}() has no argument named '${keyword}'.`, didYouMean(keyword, names));
}

export function failType(what: string, expected: string, value: Optional): never {
  failIfUndefined(value);
  return fail(`${what} must be ${expected}, not ${describe(value ?? null)}.`);
}

export function textArgument(value: Optional, what: string): string {
  return textOf(value) ?? failType(what, 'a string', value);
}

/** `fallback` serves when the argument was left out. */
export function intArgument(value: Optional, what: string, fallback?: number): number {
  const int = (value === undefined ? fallback : intOf(value)) ?? failType(what, 'an int', value);
  return typeof int === 'bigint' && BigInt.asIntN(64, int) !== int ? fail(`${what} is too large.`) : Number(int);
}

/** Unlike `??`, this keeps a None that was passed. */
export function orDefault(value: Optional, fallback: Value): Value {
  return value === undefined ? fallback : value;
}

/** Left out, or passed as None. */
export function isAbsent(value: Optional): value is null | undefined {
  return value === undefined || value === null;
}
