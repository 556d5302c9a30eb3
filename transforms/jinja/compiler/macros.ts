import { failSyntax, locate } from '../errors.js';
import { UNSET, type Frame } from '../runtime/frame.js';
import type { MacroCode } from '../runtime/macro.js';
import type { MacroSyntax, Parameter } from '../syntax/ast.js';
import type { Task } from '../task.js';
import { Markup } from '../values/markup.js';
import type { Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import { plain, type Code, type Jump } from './code.js';
import { within, type Context } from './context.js';
import { compileExpression } from './expressions.js';
import { declarer, readsFirst } from './names.js';
import type { Scope } from './scope.js';

export function compileMacro(node: MacroSyntax, outer: Context, anonymous = false): MacroCode {
  const { name, body } = node;
  const { unit } = outer;
  const scope = outer.scope.innerFunction();
  const parameters = node.parameters.map((parameter) => parameter.name);
  for (const parameter of parameters) scope.declareParameter(parameter);

  const asksFor = (special: string): boolean => unit.mentions.has(special) && readsFirst(body, special);
  const [callerSlot, kwargsSlot, varargsSlot] = ['caller', 'kwargs', 'varargs'].map((special) =>
    asksFor(special) && !parameters.includes(special) ? scope.declareParameter(special) : undefined,
  );
  const ownCaller = node.parameters.find((parameter) => parameter.name === 'caller');
  if (ownCaller && !ownCaller.fallback && asksFor('caller')) {
    failSyntax(unit.source, ownCaller.at, "A parameter named 'caller' needs a default.");
  }

  const names = declarer(scope);
  for (const { fallback } of node.parameters) names.expression(fallback);
  names.body(body);
  const context = within(outer, scope, false);
  const fallbacks = node.parameters.map((parameter) => compileFallback(parameter, name, context));
  const code = unit.compileBody(body, context);
  const run = (frame: Frame): Task<Value> => runMacro(scope, fallbacks, code, frame);
  return { name, anonymous, parameters, frameSize: scope.layout.size, callerSlot, kwargsSlot, varargsSlot, run };
}

function compileFallback({ name, fallback }: Parameter, macro: string, context: Context): Code<Value> {
  if (fallback) return compileExpression(fallback, context);
  return plain(() => new Undefined(name, `${macro}() was called without its argument '${name}'.`));
}

function* runMacro(scope: Scope, fallbacks: readonly Code<Value>[], body: Code<Jump>, frame: Frame): Task<Value> {
  const { slots, render } = frame;
  try {
    scope.enter(frame);
    for (let slot = 0; slot < fallbacks.length; slot++) {
      const fallback = slots[slot] === UNSET ? fallbacks[slot] : undefined;
      if (fallback) slots[slot] = fallback.waits ? yield* fallback.run(frame) : fallback.run(frame);
    }
    if (body.waits) yield* body.run(frame);
    else body.run(frame);
  } catch (error) {
    throw locate(error, render.source, frame.at);
  }
  return render.autoescape ? new Markup(frame.text) : frame.text;
}
