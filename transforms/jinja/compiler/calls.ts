import { TerraceError } from '../../diagnostics/error.js';
import { checkText, COST, spend } from '../budget.js';
import { fail, locate } from '../errors.js';
import type { Frame } from '../runtime/frame.js';
import type { Arguments } from '../syntax/ast.js';
import type { Task } from '../task.js';
import { failType, NO_KWARGS, textArgument, type Kwargs } from '../values/arguments.js';
import { Callable, PlainFunction } from '../values/callable.js';
import { entriesOf } from '../values/dict.js';
import { toList } from '../values/iteration.js';
import { Markup } from '../values/markup.js';
import { describe, type Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import { andThen, waiting, type Code } from './code.js';

export interface Supplied {
  readonly args: readonly Value[];
  readonly kwargs: Kwargs;
}

/** Sorts the values of `argumentExpressions` into positional and keyword arguments. */
export function compileSupplied(node: Arguments, values: Code<Value[]>, at: number): Code<Supplied> {
  const { positional, keywords, spread, keywordSpread } = node;
  if (keywords.length === 0 && !spread && !keywordSpread)
    return andThen(values, (args) => ({ args, kwargs: NO_KWARGS }));
  return andThen(values, (flat, frame) => {
    frame.at = at;
    let next = positional.length;
    const args = flat.slice(0, next).concat(spread ? toList(flat[next++] ?? null) : []);
    const kwargs = new Map<string, Value>();
    for (const { name } of keywords) kwargs.set(name, flat[next++] ?? null);
    if (keywordSpread) spreadKeywords(flat[next] ?? null, kwargs);
    return { args, kwargs };
  });
}

function spreadKeywords(mapping: Value, kwargs: Map<string, Value>): void {
  for (const [key, value] of entriesOf(mapping) ?? failType('The argument after **', 'a mapping', mapping)) {
    const name = textArgument(key, 'A keyword');
    if (kwargs.has(name)) fail(`The argument '${name}' is given twice.`);
    kwargs.set(name, value);
  }
}

export function compileCall(callee: Code<Value>, supplied: Code<Supplied>, at: number): Code<Value> {
  return waiting((frame) => runCall(callee, supplied, at, frame));
}

/** Checks the result of a function or filter. One that can multiply the size of its input also checks beforehand. */
export function made(result: Value): Value {
  if (typeof result === 'string') checkText(result.length);
  else if (result instanceof Markup) checkText(result.text.length);
  return result;
}

function* runCall(callee: Code<Value>, supplied: Code<Supplied>, at: number, frame: Frame): Task<Value> {
  const target = callee.waits ? yield* callee.run(frame) : callee.run(frame);
  const { args, kwargs } = supplied.waits ? yield* supplied.run(frame) : supplied.run(frame);
  frame.at = at;
  spend(COST.call);
  if (target instanceof PlainFunction) return made(target.invoke(args, kwargs));
  if (target instanceof Undefined) return frame.render.globals.permissive ? target : target.fail();
  if (!(target instanceof Callable)) return fail(`Cannot call ${describe(target)}.`);
  const macro = target.macroName;
  if (macro === undefined) return yield* target.call(args, kwargs);
  try {
    return yield* target.call(args, kwargs);
  } catch (thrown) {
    const { source } = frame.render;
    const error = locate(thrown, source, at);
    if (error instanceof TerraceError) error.calls.push({ macro, calledAt: { source, offset: at } });
    throw error;
  }
}
