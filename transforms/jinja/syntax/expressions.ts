import { Float, narrow } from '../values/number.js';
import type { Value } from '../values/object.js';
import type { Application, Arguments, ArithmeticOperator, Comparison, ComparisonOperator, Expr } from './ast.js';
import type { Cursor } from './cursor.js';

export const CONSTANTS: ReadonlyMap<string, Value> = new Map([
  ['true', true],
  ['True', true],
  ['false', false],
  ['False', false],
  ['none', null],
  ['None', null],
]);

const Binding = { Or: 1, And: 2, Not: 3, Comparison: 4, Sum: 5, Concat: 6, Product: 7, Power: 8 } as const;

const BINDING = new Map<string, number>([
  ['or', Binding.Or],
  ['and', Binding.And],
  ...['==', '!=', '<', '<=', '>', '>=', 'in', 'not'].map((operator) => [operator, Binding.Comparison] as const),
  ['+', Binding.Sum],
  ['-', Binding.Sum],
  ['~', Binding.Concat],
  ...['*', '/', '//', '%'].map((operator) => [operator, Binding.Product] as const),
  ['**', Binding.Power],
]);

const NO_ARGUMENTS: Arguments = { positional: [], keywords: [], spread: undefined, keywordSpread: undefined };

export function parseExpression(cursor: Cursor): Expr {
  cursor.descend();
  let result = parseCondition(cursor);
  while (cursor.is('if')) {
    const { at } = cursor.next();
    const test = parseCondition(cursor);
    const otherwise = cursor.take('else') ? parseExpression(cursor) : undefined;
    result = { kind: 'conditional', at, test, then: result, otherwise };
  }
  cursor.ascend();
  return result;
}

/** An expression without an inline `if`, for tags in which `if` means something else. */
export function parseCondition(cursor: Cursor): Expr {
  return parseOperators(cursor, Binding.Or);
}

/** One item, or a tuple of them if there is a comma. */
export function parseTuple(cursor: Cursor, parseItem = parseExpression): Expr {
  const { at } = cursor.current;
  const first = parseItem(cursor);
  if (!cursor.is(',')) return first;
  const items = [first];
  while (cursor.take(',') && !endsTuple(cursor)) items.push(parseItem(cursor));
  return { kind: 'tuple', at, items };
}

export function endsTuple(cursor: Cursor): boolean {
  return cursor.is(')') || cursor.is('}}') || cursor.is('%}');
}

function bindingAt(cursor: Cursor): number | undefined {
  const { kind, text } = cursor.current;
  if (kind !== 'symbol' && kind !== 'name') return undefined;
  return text === 'not' && !cursor.is('in', cursor.ahead(1)) ? undefined : BINDING.get(text);
}

/** Every binary operator of Jinja groups to the left, `**` too. `loosest` is a Binding, or one past the tightest. */
function parseOperators(cursor: Cursor, loosest: number): Expr {
  let left = loosest <= Binding.Not && cursor.is('not') ? parseNot(cursor) : parseFilters(cursor, parseUnary(cursor));
  for (let binding = bindingAt(cursor); binding !== undefined && binding >= loosest; binding = bindingAt(cursor)) {
    const { at, text } = cursor.current;
    if (binding === Binding.Comparison) {
      left = { kind: 'compare', at, left, comparisons: parseComparisons(cursor) };
    } else if (binding === Binding.Concat) {
      const items = [left];
      while (cursor.take('~')) items.push(parseOperators(cursor, Binding.Product));
      left = { kind: 'concat', at, items };
    } else {
      cursor.next();
      const right = parseOperators(cursor, binding + 1);
      left =
        text === 'and' || text === 'or'
          ? { kind: text, at, left, right }
          : { kind: 'arithmetic', at, operator: text as ArithmeticOperator, left, right };
    }
  }
  return left;
}

function parseNot(cursor: Cursor): Expr {
  const { at } = cursor.next();
  return { kind: 'not', at, subject: parseOperators(cursor, Binding.Not) };
}

function parseComparisons(cursor: Cursor): Comparison[] {
  const comparisons: Comparison[] = [];
  while (bindingAt(cursor) === Binding.Comparison) {
    const { at, text } = cursor.next();
    const operator = text === 'not' && cursor.take('in') ? 'not in' : (text as ComparisonOperator);
    comparisons.push({ at, operator, right: parseOperators(cursor, Binding.Sum) });
  }
  return comparisons;
}

function parseUnary(cursor: Cursor): Expr {
  const { at } = cursor.current;
  if (cursor.take('-')) return { kind: 'negative', at, subject: parseUnary(cursor) };
  if (cursor.take('+')) return { kind: 'positive', at, subject: parseUnary(cursor) };
  return parsePostfix(cursor, parsePrimary(cursor));
}

function parsePrimary(cursor: Cursor): Expr {
  const { kind, text, at } = cursor.current;
  if (kind === 'string') return { kind: 'constant', at, value: parseStrings(cursor) };
  if (kind === 'integer' || kind === 'float') return parseNumber(cursor);
  if (kind === 'name') {
    cursor.next();
    const value = CONSTANTS.get(text);
    if (value !== undefined) return { kind: 'constant', at, value };
    cursor.mentions.add(text);
    return { kind: 'name', at, name: text };
  }
  if (cursor.take('(')) {
    const inner: Expr = cursor.is(')') ? { kind: 'tuple', at, items: [] } : parseTuple(cursor);
    cursor.expect(')');
    return inner;
  }
  const items: Expr[] = [];
  if (cursor.take('[')) {
    parseSeparated(cursor, ']', () => items.push(parseExpression(cursor)));
    return { kind: 'list', at, items };
  }
  if (!cursor.is('{') || cursor.is('{', cursor.ahead(1))) cursor.unexpected('an expression');
  cursor.next();
  parseSeparated(cursor, '}', () => {
    items.push(parseExpression(cursor));
    cursor.expect(':');
    items.push(parseExpression(cursor));
  });
  return { kind: 'dict', at, items };
}

function parseStrings(cursor: Cursor): string {
  let value = '';
  while (cursor.current.kind === 'string') value += cursor.next().text;
  cursor.mentions.add(value);
  return value;
}

function parseNumber(cursor: Cursor): Expr {
  const { kind, text, at } = cursor.next();
  const digits = text.replaceAll('_', '');
  return { kind: 'constant', at, value: kind === 'float' ? new Float(Number(digits)) : narrow(BigInt(digits)) };
}

/** Items with commas between them, and perhaps one after them, up to and including `closer`. */
function parseSeparated(cursor: Cursor, closer: string, parseItem: () => unknown): void {
  while (!cursor.take(closer)) {
    parseItem();
    if (!cursor.take(',') && !cursor.is(closer)) cursor.unexpected(`',' or '${closer}'`);
  }
}

function parsePostfix(cursor: Cursor, primary: Expr): Expr {
  for (let subject = primary; ;) {
    if (cursor.take('.')) subject = parseDotted(cursor, subject);
    else if (cursor.is('[')) subject = parseSubscript(cursor, subject);
    else if (cursor.is('(')) subject = parseCall(cursor, subject);
    else return subject;
  }
}

function parseDotted(cursor: Cursor, subject: Expr): Expr {
  const { kind, at } = cursor.current;
  if (kind === 'integer') return { kind: 'item', at, subject, key: parseNumber(cursor) };
  const name = cursor.expectName('an attribute name').text;
  cursor.mentions.add(name);
  return { kind: 'attribute', at, subject, name };
}

function parseSubscript(cursor: Cursor, subject: Expr): Expr {
  const { at } = cursor.next();
  if (cursor.take(']')) return { kind: 'item', at, subject, key: { kind: 'tuple', at, items: [] } };
  const parseBound = (): Expr =>
    cursor.is(':') || cursor.is(']') ? { kind: 'constant', at, value: null } : parseExpression(cursor);
  const first = parseBound();
  const items = [first];
  const sliced = cursor.is(':');
  while (items.length < 3 && cursor.take(':')) items.push(parseBound());
  while (!sliced && cursor.take(',')) items.push(parseExpression(cursor));
  cursor.expect(']');
  if (sliced) return { kind: 'slice', at, subject, bounds: items };
  return { kind: 'item', at, subject, key: items.length > 1 ? { kind: 'tuple', at, items } : first };
}

function parseCall(cursor: Cursor, callee: Expr): Expr {
  const at = callee.kind === 'name' || callee.kind === 'attribute' ? callee.at : cursor.current.at;
  return { kind: 'call', at, callee, args: parseArguments(cursor) };
}

function parseArguments(cursor: Cursor): Arguments {
  if (!cursor.take('(')) return NO_ARGUMENTS;
  const positional: Expr[] = [];
  const keywords: { name: string; value: Expr }[] = [];
  let spread: Expr | undefined;
  let keywordSpread: Expr | undefined;
  parseSeparated(cursor, ')', () => {
    const { kind, text, at } = cursor.current;
    if (keywordSpread) cursor.fail(at, 'No argument can follow a ** argument.');
    if (cursor.take('**')) {
      keywordSpread = parseExpression(cursor);
    } else if (cursor.take('*')) {
      spread = spread ? cursor.fail(at, 'A call can have only one * argument.') : parseExpression(cursor);
    } else if (kind === 'name' && cursor.is('=', cursor.ahead(1))) {
      if (keywords.some(({ name }) => name === text)) cursor.fail(at, `The argument '${text}' is given twice.`);
      cursor.next();
      cursor.next();
      keywords.push({ name: text, value: parseExpression(cursor) });
    } else {
      if (spread ?? keywords.length > 0)
        cursor.fail(at, 'A positional argument cannot follow a keyword or * argument.');
      positional.push(parseExpression(cursor));
    }
  });
  return { positional, keywords, spread, keywordSpread };
}

function parseFilters(cursor: Cursor, operand: Expr): Expr {
  for (let subject = operand; ;) {
    if (cursor.take('|')) {
      const application = parseFilter(cursor);
      subject = { kind: 'filter', at: application.at, subject, application };
    } else if (cursor.take('is')) subject = parseTest(cursor, subject);
    else if (cursor.is('(')) subject = parseCall(cursor, subject);
    else return subject;
  }
}

function parseDottedName(cursor: Cursor, what: string): string {
  let name = cursor.expectName(what).text;
  while (cursor.take('.')) name += `.${cursor.expectName().text}`;
  return name;
}

export function parseFilter(cursor: Cursor): Application {
  const { at } = cursor.current;
  return { at, name: parseDottedName(cursor, 'a filter name'), args: parseArguments(cursor) };
}

function parseTest(cursor: Cursor, subject: Expr): Expr {
  const negated = cursor.take('not');
  const { at } = cursor.current;
  const name = parseDottedName(cursor, 'a test name');
  if (cursor.is('is')) cursor.fail(cursor.current.at, "Tests cannot be chained with 'is'.");
  const args = startsBareArgument(cursor)
    ? { ...NO_ARGUMENTS, positional: [parsePostfix(cursor, parsePrimary(cursor))] }
    : parseArguments(cursor);
  const test: Expr = { kind: 'test', at, subject, application: { at, name, args } };
  return negated ? { kind: 'not', at, subject: test } : test;
}

/** As in `x is divisibleby 3`. */
function startsBareArgument(cursor: Cursor): boolean {
  const { kind, text } = cursor.current;
  if (kind === 'symbol') return text === '[' || text === '{';
  return kind === 'name' ? text !== 'else' && text !== 'or' && text !== 'and' : kind !== 'end';
}
