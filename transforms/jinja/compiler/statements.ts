import { fail, failSyntax } from '../errors.js';
import type { Frame } from '../runtime/frame.js';
import { Macro } from '../runtime/macro.js';
import type { Application, Body, Statement, StatementOf } from '../syntax/ast.js';
import { escapeHtml, Markup } from '../values/markup.js';
import { str, truthy, type Value } from '../values/object.js';
import { compileCall } from './calls.js';
import { andThen, both, choose, plain, sequence, type Code, type Jump } from './code.js';
import { underCondition, within, type Context } from './context.js';
import { compileApplication, compileArguments, compileExpression } from './expressions.js';
import { compileFor } from './loops.js';
import { compileMacro } from './macros.js';
import { declarer } from './names.js';
import type { Scope } from './scope.js';
import { compileAssign, compileGuardedAssign, type Assign } from './variables.js';

export function compileBody(body: Body, context: Context): Code<Jump> {
  return sequence(body.map((statement) => compileStatement(statement, context)));
}

/** A body that is the whole of the context's scope. */
export function compileScoped(body: Body, context: Context): Code<Jump> {
  declarer(context.scope).body(body);
  return body.length === 0 ? sequence([]) : sequence([entering(context.scope), compileBody(body, context)]);
}

function effect(run: (frame: Frame) => unknown): Code<Jump> {
  return plain((frame) => {
    run(frame);
    return undefined;
  });
}

function entering(scope: Scope): Code<Jump> {
  return effect((frame) => {
    scope.enter(frame);
  });
}

function write(value: Value, frame: Frame): undefined {
  frame.write(value);
}

function compileStatement(node: Statement, context: Context): Code<Jump> {
  switch (node.kind) {
    case 'text': {
      const { text, at } = node;
      return plain((frame): undefined => {
        frame.at = at;
        frame.write(text);
      });
    }
    case 'output':
      return compileOutput(node, context);
    case 'do':
      return andThen(compileExpression(node.value, context), () => undefined);
    case 'if':
      return compileIf(node, underCondition(context));
    case 'for':
      return compileFor(node, context);
    case 'break':
    case 'continue':
      if (!context.canJump) failSyntax(context.unit.source, node.at, `'${node.kind}' is not inside a loop.`);
      return plain(() => node.kind);
    case 'set':
      return andThen(compileExpression(node.value, context), compileGuardedAssign(node.target, context));
    case 'capture':
      return compileSetBlock(node, context);
    case 'filter':
      return compileCapture(node.body, node.filters, context, write);
    case 'with':
      return compileWith(node, context);
    case 'macro':
      return compileDefinition(node, context);
    case 'call':
      return compileCallBlock(node, context);
    case 'autoescape':
      return compileAutoescape(node, context);
    case 'block':
      return compileBlock(node, context);
    case 'load':
      return failing(
        node.at,
        `'${node.tag}' is not available: templates cannot load other files.`,
        'Call a macro instead.',
      );
  }
}

function failing(at: number, message: string, remedy?: string): Code<Jump> {
  return plain((frame) => {
    frame.at = at;
    return fail(message, remedy);
  });
}

function escapes({ autoescape }: Context, frame: Frame): boolean {
  return autoescape === 'dynamic' ? frame.render.autoescape : autoescape;
}

function compileOutput({ value, at }: StatementOf<'output'>, context: Context): Code<Jump> {
  return andThen(compileExpression(value, context), (result, frame): undefined => {
    frame.at = at;
    frame.write(escapes(context, frame) ? escapeHtml(result) : result);
  });
}

function compileIf({ branches, otherwise }: StatementOf<'if'>, context: Context): Code<Jump> {
  return branches
    .map(({ test, body }) => ({ test: compileExpression(test, context), body: compileBody(body, context) }))
    .reduceRight((rest, { test, body }) => choose(test, truthy, body, rest), compileBody(otherwise, context));
}

function compileSetBlock({ target, filters, body }: StatementOf<'capture'>, context: Context): Code<Jump> {
  const assign = compileGuardedAssign(target, context);
  return compileCapture(body, filters, context, (value, frame): undefined => {
    assign(frame.render.autoescape ? new Markup(str(value)) : value, frame);
  });
}

/** Renders a body aside, and hands its filtered text to `use`. A jump out of the body discards the text. */
function compileCapture(body: Body, filters: readonly Application[], outer: Context, use: Assign): Code<Jump> {
  const context = within(outer, outer.scope.inner());
  const slot = context.scope.layout.size++;
  const divert = plain((frame) => {
    const { text, values } = frame;
    frame.text = '';
    frame.values = undefined;
    return { text, values };
  });
  const rendered = both(divert, compileScoped(body, context), ({ text, values }, jump, frame) => {
    frame.slots[slot] = escapes(context, frame) ? new Markup(frame.text) : frame.text;
    frame.text = text;
    frame.values = values;
    return jump;
  });
  const filtered = filters.reduce<Code<Value>>(
    (subject, filter) => compileApplication('filter', subject, filter, context),
    plain((frame) => frame.slots[slot] as Value),
  );
  return sequence([rendered, andThen(filtered, use)]);
}

function compileWith({ bindings, body }: StatementOf<'with'>, outer: Context): Code<Jump> {
  const context = within(outer, outer.scope.inner());
  const steps = bindings.map(({ target, value }) =>
    andThen(compileExpression(value, outer), compileAssign(target, context)),
  );
  return sequence([...steps, compileScoped(body, context)]);
}

function compileDefinition({ macro }: StatementOf<'macro'>, context: Context): Code<Jump> {
  const code = compileMacro(macro, context);
  const assign = compileAssign({ kind: 'name', at: macro.at, name: macro.name }, context);
  return andThen(
    plain((frame) => new Macro(code, frame.render, frame)),
    assign,
  );
}

function compileCallBlock({ call, caller }: StatementOf<'call'>, context: Context): Code<Jump> {
  const code = compileMacro(caller, context, true);
  const supplied = andThen(compileArguments(call.args, call.at, context), ({ args, kwargs }, frame) => {
    frame.at = call.at;
    if (kwargs.has('caller')) fail("A call block passes 'caller' itself, so it cannot also be an argument.");
    return { args, kwargs: new Map(kwargs).set('caller', new Macro(code, frame.render, frame)) };
  });
  return andThen(compileCall(compileExpression(call.callee, context), supplied, call.at), write);
}

function compileAutoescape({ enabled, body }: StatementOf<'autoescape'>, outer: Context): Code<Jump> {
  const autoescape = enabled.kind === 'constant' && outer.autoescape !== 'dynamic' ? truthy(enabled.value) : 'dynamic';
  const switchMode = andThen(compileExpression(enabled, outer), (value, { render }) => {
    const before = render.autoescape;
    render.autoescape = truthy(value);
    return before;
  });
  const context: Context = { ...within(outer, outer.scope.inner()), autoescape };
  return both(switchMode, compileScoped(body, context), (before, jump, { render }) => {
    render.autoescape = before;
    return jump;
  });
}

/** With no template to extend, a block is rendered where it stands. Unless scoped, it sees only the top level. */
function compileBlock({ name, scoped, required, body, at }: StatementOf<'block'>, outer: Context): Code<Jump> {
  const { blockNames, rootScope, source } = outer.unit;
  if (blockNames.has(name)) failSyntax(source, at, `The block '${name}' is defined twice.`);
  blockNames.add(name);
  if (required) return failing(at, `The required block '${name}' is not filled by any template.`);
  const scope = outer.scope.block(scoped, rootScope);
  return compileScoped(body, { ...within(outer, scope, false), autoescape: false });
}
