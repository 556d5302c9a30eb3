import { didYouMean } from '../../diagnostics/suggest.js';
import { positionOf } from '../../diagnostics/location.js';
import { trimSpace } from '../text/unicode.js';
import type { Application, Body, Branch, Expr, MacroSyntax, Statement, Target } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseCondition, parseExpression, parseFilter, parseTuple } from './expressions.js';
import { parseNewName, parseParameters, parseTarget } from './targets.js';

/** A tag that waits for its end tag. */
interface Opening {
  readonly tag: string;
  readonly at: number;
}

type TagParser = (cursor: Cursor, opening: Opening) => Statement | Statement[];

const TAGS = new Map<string, TagParser>([
  ['if', parseIf],
  ['for', parseFor],
  ['set', parseSet],
  ['do', (cursor, { at }) => ({ kind: 'do', at, value: parseTuple(cursor) })],
  ['macro', (cursor, opening) => ({ kind: 'macro', at: opening.at, macro: parseMacro(cursor, opening) })],
  ['call', parseCallBlock],
  ['filter', parseFilterBlock],
  ['with', parseWith],
  ['break', (_, { at }) => ({ kind: 'break', at })],
  ['continue', (_, { at }) => ({ kind: 'continue', at })],
  ['print', parsePrint],
  ['autoescape', parseAutoescape],
  ['block', parseBlock],
  ['include', parseLoad],
  ['import', parseLoad],
  ['from', parseLoad],
  ['extends', parseLoad],
]);

export function parseTemplate(cursor: Cursor): Body {
  return parseUntil(cursor, undefined, []);
}

/** A whole block as a macro, whatever its tag. */
export function parseMacroBlock(cursor: Cursor): MacroSyntax {
  const { at } = cursor.current;
  cursor.expect('{%');
  const macro = parseMacro(cursor, { tag: cursor.expectName().text, at });
  cursor.expect('%}');
  return macro;
}

/** Stops with the cursor on the name of one of the `stops` tags. */
function parseUntil(cursor: Cursor, opening: Opening | undefined, stops: readonly string[]): Body {
  const body: Statement[] = [];
  while (cursor.current.kind !== 'end') {
    const { kind, text, at } = cursor.next();
    if (kind === 'text') {
      body.push({ kind, at, text });
    } else if (text === '{{') {
      const value = parseTuple(cursor);
      body.push({ kind: 'output', at: value.at, value });
      cursor.expect('}}');
    } else {
      if (cursor.current.kind === 'name' && stops.includes(cursor.current.text)) return body;
      const name = cursor.expectName('a tag name');
      const parse = TAGS.get(name.text) ?? failTag(cursor, { tag: name.text, at: name.at }, opening, stops);
      const parsed = parse(cursor, { tag: name.text, at });
      if (Array.isArray(parsed)) body.push(...parsed);
      else body.push(parsed);
      cursor.expect('%}');
    }
  }
  if (!opening) return body;
  const { tag, at } = opening;
  return cursor.fail(at, `This '${tag}' block is never closed.`, `Close it with {% end${tag} %}.`);
}

function failTag(cursor: Cursor, { tag, at }: Opening, open: Opening | undefined, stops: readonly string[]): never {
  const closes = tag === 'else' || tag === 'elif' || (tag.startsWith('end') && TAGS.has(tag.slice(3)));
  if (!closes) {
    const guess = /^else_?if$|^elsif$/.test(tag) ? 'elif' : tag;
    return cursor.fail(at, `Unknown tag '${tag}'.`, didYouMean(guess, [...stops, ...TAGS.keys(), 'raw']));
  }
  if (!open) return cursor.fail(at, `Unexpected '${tag}': no block is open.`);
  const { line } = positionOf({ source: cursor.source, offset: at });
  const message = `This '${open.tag}' block is still open at the '${tag}' on line ${line}.`;
  return cursor.fail(open.at, message, `Close it with {% end${open.tag} %}.`);
}

/** Ends the current tag and reads up to the block's end tag, or to one of the tags that divide it. */
function parseSection(cursor: Cursor, opening: Opening, ...dividers: string[]): Body {
  cursor.take(':');
  cursor.expect('%}');
  cursor.descend();
  const body = parseUntil(cursor, opening, [`end${opening.tag}`, ...dividers]);
  cursor.ascend();
  return body;
}

function parseLastSection(cursor: Cursor, opening: Opening): Body {
  const body = parseSection(cursor, opening);
  cursor.next();
  return body;
}

function parseElse(cursor: Cursor, opening: Opening): Body {
  return cursor.next().text === 'else' ? parseLastSection(cursor, opening) : [];
}

function parseIf(cursor: Cursor, opening: Opening): Statement {
  const branches: Branch[] = [];
  do {
    const test = parseTuple(cursor, parseCondition);
    branches.push({ test, body: parseSection(cursor, opening, 'elif', 'else') });
  } while (cursor.take('elif'));
  return { kind: 'if', at: opening.at, branches, otherwise: parseElse(cursor, opening) };
}

function parseFor(cursor: Cursor, opening: Opening): Statement {
  const target = parseTarget(cursor);
  cursor.expect('in');
  const items = parseTuple(cursor, parseCondition);
  const test = cursor.take('if') ? parseExpression(cursor) : undefined;
  const recursive = cursor.take('recursive');
  const body = parseSection(cursor, opening, 'else');
  return { kind: 'for', at: opening.at, target, items, test, recursive, body, otherwise: parseElse(cursor, opening) };
}

function parseMoreFilters(cursor: Cursor, filters: Application[]): Application[] {
  while (cursor.take('|')) filters.push(parseFilter(cursor));
  return filters;
}

function parseSet(cursor: Cursor, opening: Opening): Statement {
  const { at } = opening;
  const target = parseTarget(cursor, true);
  if (cursor.take('=')) return { kind: 'set', at, target, value: parseTuple(cursor) };
  const filters = parseMoreFilters(cursor, []);
  return { kind: 'capture', at, target, filters, body: parseLastSection(cursor, opening) };
}

function parseFilterBlock(cursor: Cursor, opening: Opening): Statement {
  const filters = parseMoreFilters(cursor, [parseFilter(cursor)]);
  return { kind: 'filter', at: opening.at, filters, body: parseLastSection(cursor, opening) };
}

function parseWith(cursor: Cursor, opening: Opening): Statement {
  const bindings: { target: Target; value: Expr }[] = [];
  while (!cursor.is('%}')) {
    if (bindings.length > 0) cursor.expect(',');
    const target = parseTarget(cursor);
    cursor.expect('=');
    bindings.push({ target, value: parseExpression(cursor) });
  }
  return { kind: 'with', at: opening.at, bindings, body: parseLastSection(cursor, opening) };
}

function parseMacro(cursor: Cursor, opening: Opening): MacroSyntax {
  const { at } = cursor.current;
  const name = cursor.expectName('a macro name').text;
  // A host's own tag may have options in place of parameters. Those are the host's to read.
  const hasParameters = opening.tag === 'macro' || cursor.is('(');
  if (!hasParameters) skipToTagEnd(cursor);
  const parameters = hasParameters ? parseParameters(cursor) : [];
  return { at, name, parameters, body: parseLastSection(cursor, opening) };
}

function parseCallBlock(cursor: Cursor, opening: Opening): Statement {
  const { at } = opening;
  const parameters = cursor.is('(') ? parseParameters(cursor) : [];
  const call = parseExpression(cursor);
  if (call.kind !== 'call') return cursor.fail(call.at, "A 'call' block needs a call, such as {% call name() %}.");
  return {
    kind: 'call',
    at,
    call,
    caller: { at, name: 'caller', parameters, body: parseLastSection(cursor, opening) },
  };
}

function parsePrint(cursor: Cursor): Statement[] {
  const outputs: Statement[] = [];
  while (!cursor.is('%}')) {
    if (outputs.length > 0) cursor.expect(',');
    const value = parseExpression(cursor);
    outputs.push({ kind: 'output', at: value.at, value });
  }
  return outputs;
}

function parseAutoescape(cursor: Cursor, opening: Opening): Statement {
  const enabled = parseExpression(cursor);
  return { kind: 'autoescape', at: opening.at, enabled, body: parseLastSection(cursor, opening) };
}

function parseBlock(cursor: Cursor, opening: Opening): Statement {
  const name = parseNewName(cursor);
  const scoped = cursor.take('scoped');
  const required = cursor.take('required');
  const body = parseLastSection(cursor, opening);
  if (required && body.some((statement) => statement.kind !== 'text' || trimSpace(statement.text) !== '')) {
    cursor.fail(opening.at, 'A required block can hold only comments and whitespace.');
  }
  cursor.take(name);
  return { kind: 'block', at: opening.at, name, scoped, required, body };
}

/** These tags fail only when they run, so a branch that is never taken may hold one. */
function parseLoad(cursor: Cursor, { tag, at }: Opening): Statement {
  parseExpression(cursor);
  skipToTagEnd(cursor);
  return { kind: 'load', at, tag };
}

function skipToTagEnd(cursor: Cursor): void {
  while (!cursor.is('%}') && cursor.current.kind !== 'end') cursor.next();
}
