import { locate } from '../errors.js';
import { Frame } from '../runtime/frame.js';
import { Loop, type Sieve } from '../runtime/loop.js';
import type { Expr, StatementOf, Target } from '../syntax/ast.js';
import type { Task } from '../task.js';
import { Markup } from '../values/markup.js';
import { truthy, type Value } from '../values/object.js';
import { Tuple } from '../values/tuple.js';
import { andThen, plain, waiting, type Code, type Jump, type Plain } from './code.js';
import { within, type Context } from './context.js';
import { compileExpression } from './expressions.js';
import { declarer } from './names.js';
import type { Scope } from './scope.js';
import { compileAssign, compileGuardedAssign } from './variables.js';

interface LoopCode {
  /** The place of the iterable, for errors in reading it. */
  readonly at: number;
  readonly sieveFor: ((frame: Frame) => Sieve) | undefined;
  readonly sieveWaits: boolean;
  readonly begin: (item: Value, loop: Loop, frame: Frame) => void;
  readonly body: Code<Jump>;
  readonly otherwise: Code<Jump>;
}

export function compileFor(node: StatementOf<'for'>, context: Context): Code<Jump> {
  const items = compileExpression(node.items, context);
  if (node.recursive) return compileRecursive(node, items, context);
  const code = compileLoop(node, context);
  const start = andThen(items, (iterable, frame) => {
    frame.at = code.at;
    return new Loop(iterable, code.sieveFor?.(frame), 0);
  });
  const { body, otherwise } = code;
  if (start.waits || body.waits || otherwise.waits || code.sieveWaits) {
    return waiting((frame) => runWaiting(code, start, frame));
  }
  return plain((frame) => (runPlain(code, body, start.run(frame), frame) ? undefined : otherwise.run(frame)));
}

function compileLoop(node: StatementOf<'for'>, outer: Context): LoopCode {
  const context = { ...outer, inLoop: true };
  const sieve = node.test && compileSieve(node.target, node.test, context);
  const sieveWaits = sieve?.waits ?? false;

  const scope = context.scope.inner();
  const loopSlot = scope.declareParameter('loop');
  const names = declarer(scope);
  names.target(node.target, 'parameter');
  names.body(node.body);
  const inside = { ...within(context, scope, true), loopWaits: context.loopWaits || sieveWaits };
  const assign = compileGuardedAssign(node.target, inside);
  return {
    at: node.items.at,
    sieveFor: sieve?.bind,
    sieveWaits,
    begin(item, loop, frame) {
      assign(item, frame);
      frame.slots[loopSlot] = loop;
      scope.enter(frame);
    },
    body: context.unit.compileBody(node.body, inside),
    otherwise: context.unit.compileScoped(node.otherwise, within(context, context.scope.inner())),
  };
}

function compileSieve(target: Target, test: Expr, outer: Context): { waits: boolean; bind: (frame: Frame) => Sieve } {
  const scope = outer.scope.inner();
  const names = declarer(scope);
  names.target(target, 'parameter');
  names.expression(test);
  const context = within(outer, scope);
  const assign = compileAssign(target, context);
  const verdict = andThen(compileExpression(test, context), (value, frame) =>
    truthy(value) ? repack(target, scope, frame) : undefined,
  );
  const bind = (frame: Frame): Sieve => {
    scope.enter(frame);
    return {
      waits: verdict.waits,
      run(item: Value) {
        assign(item, frame);
        return verdict.run(frame);
      },
    } as Sieve;
  };
  return { waits: verdict.waits, bind };
}

/** The item put together again, because unpacking it for the test may have used it up. */
function repack(target: Target, scope: Scope, frame: Frame): Value {
  if (target.kind === 'tuple') return new Tuple(target.items.map((item) => repack(item, scope, frame)));
  return frame.slots[scope.declareParameter(target.name)] as Value;
}

function advance(code: LoopCode, loop: Loop, frame: Frame): boolean {
  frame.at = code.at;
  const item = loop.advance();
  if (item !== undefined) code.begin(item, loop, frame);
  return item !== undefined;
}

/** Whether any pass reached the end of the body. If none did, Jinja runs `else`, even after `break` or `continue`. */
function runPlain(code: LoopCode, body: Plain<Jump>, loop: Loop, frame: Frame): boolean {
  let completed = false;
  while (advance(code, loop, frame)) {
    const jump = body.run(frame);
    if (jump === 'break') break;
    completed ||= !jump;
  }
  return completed;
}

function* runWaiting(code: LoopCode, start: Code<Loop>, frame: Frame): Task<Jump> {
  const { body, otherwise, sieveWaits } = code;
  const loop = start.waits ? yield* start.run(frame) : start.run(frame);
  let completed = false;
  for (let jump: Jump; jump !== 'break'; completed ||= !jump) {
    if (sieveWaits) yield* loop.prefetch(1);
    if (!advance(code, loop, frame)) break;
    jump = body.waits ? yield* body.run(frame) : body.run(frame);
  }
  if (completed) return undefined;
  return otherwise.waits ? yield* otherwise.run(frame) : otherwise.run(frame);
}

/** Each level of a recursive loop gets a frame of its own, and gives its output as a value. */
function compileRecursive(node: StatementOf<'for'>, items: Code<Value>, context: Context): Code<Jump> {
  const scope = context.scope.innerFunction();
  const code = compileLoop(node, within(context, scope, false));
  const level = (outer: Frame, iterable: Value, depth: number): Task<Value> => {
    const frame = new Frame(outer.render, outer, scope.layout.size);
    frame.at = code.at;
    const recurse = (children: Value, deeper: number): Task<Value> => level(outer, children, deeper);
    const start = plain(() => new Loop(iterable, code.sieveFor?.(frame), depth, recurse));
    return outer.render.gauge.measure(runLevel(code, start, frame, context.autoescape));
  };
  return waiting(function* (frame) {
    const iterable = items.waits ? yield* items.run(frame) : items.run(frame);
    frame.write(yield* level(frame, iterable, 0));
    return undefined;
  });
}

function* runLevel(code: LoopCode, start: Code<Loop>, frame: Frame, autoescape: Context['autoescape']): Task<Value> {
  try {
    yield* runWaiting(code, start, frame);
  } catch (error) {
    throw locate(error, frame.render.source, frame.at);
  }
  return (autoescape === 'dynamic' ? frame.render.autoescape : autoescape) ? new Markup(frame.text) : frame.text;
}
