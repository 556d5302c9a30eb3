import { checkText, COST, spend } from '../budget.js';
import { fail, failSyntax } from '../errors.js';
import { getAttribute, getItem } from '../runtime/access.js';
import type { Frame } from '../runtime/frame.js';
import { LOOKAHEAD, Loop } from '../runtime/loop.js';
import { applySign, COMPARISONS, operate } from '../runtime/operators.js';
import { slice } from '../runtime/slicing.js';
import type { Application, Arguments, Expr, ExprOf } from '../syntax/ast.js';
import type { Task } from '../task.js';
import { Dict } from '../values/dict.js';
import { joinMarkup } from '../values/markup.js';
import { str, truthy, type Value } from '../values/object.js';
import { allStored } from '../values/storage.js';
import { Tuple } from '../values/tuple.js';
import { Undefined } from '../values/undefined.js';
import { compileCall, compileSupplied, made, type Supplied } from './calls.js';
import { andThen, all, both, choose, plain, unless, waiting, type Code } from './code.js';
import { underCondition, type Context } from './context.js';
import { argumentExpressions } from './names.js';
import { compileRead } from './variables.js';

export function compileExpression(node: Expr, context: Context): Code<Value> {
  const { at } = node;
  switch (node.kind) {
    case 'constant': {
      const { value } = node;
      return plain(() => value);
    }
    case 'name':
      return plain(compileRead(node.name, at, context));
    case 'list':
      return unary(compileAll(node.items, context), at, allStored);
    case 'tuple':
      return unary(compileAll(node.items, context), at, (items) => new Tuple(allStored(items)));
    case 'dict':
      return unary(compileAll(node.items, context), at, pairUp);
    case 'concat':
      return unary(compileAll(node.items, context), at, context.autoescape === true ? concatMarkup : concat);
    case 'attribute':
      return compileAttribute(node, context);
    case 'item':
      return binary(node.subject, node.key, at, context, (a, b, frame) => getItem(a, b, isPermissive(frame)));
    case 'slice':
      return binary(node.subject, { kind: 'list', at, items: node.bounds }, at, context, sliceOf);
    case 'not':
      return andThen(compileExpression(node.subject, context), isFalse);
    case 'negative':
    case 'positive':
      return unary(compileExpression(node.subject, context), at, (value) => applySign(node.kind === 'negative', value));
    case 'arithmetic':
      return binary(node.left, node.right, at, context, (a, b) => operate(node.operator, a, b));
    case 'and':
    case 'or': {
      const settled = node.kind === 'or' ? truthy : isFalse;
      return unless(compileExpression(node.left, context), settled, compileExpression(node.right, context));
    }
    case 'compare':
      return compileComparisons(node, context);
    case 'conditional':
      return compileConditional(node, underCondition(context));
    case 'filter':
    case 'test':
      return compileApplication(node.kind, compileExpression(node.subject, context), node.application, context);
    case 'call':
      return compileCall(compileExpression(node.callee, context), compileArguments(node.args, at, context), at);
  }
}

function compileAll(nodes: readonly Expr[], context: Context): Code<Value[]> {
  return all(nodes.map((node) => compileExpression(node, context)));
}

export function compileArguments(node: Arguments, at: number, context: Context): Code<Supplied> {
  return compileSupplied(node, compileAll(argumentExpressions(node), context), at);
}

/** An operation that can fail, and so records its place first. */
function unary<T>(operand: Code<T>, at: number, apply: (value: T) => Value): Code<Value> {
  return andThen(operand, (value, frame) => {
    frame.at = at;
    return apply(value);
  });
}

type Binary = (a: Value, b: Value, frame: Frame) => Value;

function binary(left: Expr, right: Expr, at: number, context: Context, apply: Binary): Code<Value> {
  return both(compileExpression(left, context), compileExpression(right, context), (a, b, frame) => {
    frame.at = at;
    spend(1);
    return apply(a, b, frame);
  });
}

function isFalse(value: Value): boolean {
  return !truthy(value);
}

function isPermissive(frame: Frame): boolean {
  return frame.render.globals.permissive === true;
}

function pairUp(items: Value[]): Dict {
  spend(COST.call + items.length);
  allStored(items);
  const dict = new Dict();
  for (let index = 0; index < items.length; index += 2) dict.set(items[index] ?? null, items[index + 1] ?? null);
  return dict;
}

function concat(items: readonly Value[]): string {
  let text = '';
  for (const item of items) checkText((text += str(item)).length);
  return text;
}

function concatMarkup(items: readonly Value[]): Value {
  return joinMarkup(items, '');
}

function sliceOf(subject: Value, bounds: Value, frame: Frame): Value {
  return subject instanceof Undefined && isPermissive(frame) ? subject : slice(subject, bounds as Value[]);
}

function compileAttribute({ subject, name, at }: ExprOf<'attribute'>, context: Context): Code<Value> {
  const owner = compileExpression(subject, context);
  const lookahead = context.loopWaits ? LOOKAHEAD.get(name) : undefined;
  const ready = lookahead === undefined ? owner : waiting((frame) => prefetched(owner, lookahead, frame));
  return andThen(ready, (value, frame) => {
    frame.at = at;
    return getAttribute(value, name, isPermissive(frame));
  });
}

function* prefetched(owner: Code<Value>, count: number, frame: Frame): Task<Value> {
  const value = owner.waits ? yield* owner.run(frame) : owner.run(frame);
  if (value instanceof Loop) yield* value.prefetch(count);
  return value;
}

/** In `a < b < c`, `b` is evaluated once and `c` only if `a < b`. A slot carries each operand to the next link. */
function compileComparisons({ left, comparisons }: ExprOf<'compare'>, context: Context): Code<Value> {
  const [only] = comparisons;
  if (only && comparisons.length === 1) return binary(left, only.right, only.at, context, COMPARISONS[only.operator]);
  const slot = context.scope.layout.size++;
  const previous = plain((frame) => frame.slots[slot] as Value);
  const links = comparisons.map(({ operator, right, at }, index) =>
    both(
      index === 0 ? compileExpression(left, context) : previous,
      compileExpression(right, context),
      (a, b, frame) => {
        frame.slots[slot] = b;
        frame.at = at;
        return COMPARISONS[operator](a, b);
      },
    ),
  );
  return links.reduce((chain, link) => unless(chain, isFalse, link));
}

const NO_ELSE = plain<Value>(() => new Undefined('if', "An inline 'if' was false and has no 'else'."));

function compileConditional({ test, then: yes, otherwise }: ExprOf<'conditional'>, context: Context): Code<Value> {
  const whenTrue = compileExpression(yes, context);
  const condition = compileExpression(test, context);
  return choose(condition, truthy, whenTrue, otherwise ? compileExpression(otherwise, context) : NO_ELSE);
}

export function compileApplication(
  kind: 'filter' | 'test',
  subject: Code<Value>,
  { name, args, at }: Application,
  context: Context,
): Code<Value> {
  const { library, source } = context.unit;
  const apply = library.find(kind, name);
  if (!apply && !context.conditional) failSyntax(source, at, ...library.unknown(kind, name));
  return both(subject, compileArguments(args, at, context), (value, { args: given, kwargs }, frame) => {
    frame.at = at;
    if (!apply) return fail(...library.unknown(kind, name));
    spend(COST.call);
    return made(apply(value, given, kwargs, { name, library, render: frame.render }));
  });
}
