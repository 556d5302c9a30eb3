import type { Parameter, Target } from './ast.js';
import type { Cursor } from './cursor.js';
import { CONSTANTS, endsTuple, parseExpression } from './expressions.js';

/** The name of a variable, parameter or macro that is being defined. */
export function parseNewName(cursor: Cursor): string {
  const { text, at } = cursor.expectName();
  if (CONSTANTS.has(text)) cursor.fail(at, `Cannot assign to '${text}'.`);
  cursor.mentions.add(text);
  return text;
}

/** What `set`, `for` and `with` assign to. Only `set` allows `members` of a namespace. */
export function parseTarget(cursor: Cursor, members = false): Target {
  const { at } = cursor.current;
  const first = parseSingleTarget(cursor, members);
  if (!cursor.is(',')) return first;
  const items = [first];
  while (cursor.take(',') && !endsTuple(cursor)) items.push(parseSingleTarget(cursor, members));
  return { kind: 'tuple', at, items };
}

function parseSingleTarget(cursor: Cursor, members: boolean): Target {
  const { at } = cursor.current;
  if (cursor.take('(')) {
    const inner: Target = cursor.is(')') ? { kind: 'tuple', at, items: [] } : parseTarget(cursor);
    cursor.expect(')');
    return inner;
  }
  const name = parseNewName(cursor);
  if (cursor.is('['))
    cursor.fail(cursor.current.at, 'Cannot assign to an item.', 'Use {% do d.update({key: value}) %}.');
  if (!members || !cursor.take('.')) return { kind: 'name', at, name };
  const attribute = cursor.expectName('an attribute name').text;
  cursor.mentions.add(attribute);
  return { kind: 'member', at, name, attribute };
}

export function parseParameters(cursor: Cursor): Parameter[] {
  const parameters: Parameter[] = [];
  cursor.expect('(');
  while (!cursor.take(')')) {
    if (parameters.length > 0 && !cursor.take(',')) cursor.unexpected("',' or ')'");
    const { at } = cursor.current;
    const name = parseNewName(cursor);
    const fallback = cursor.take('=') ? parseExpression(cursor) : undefined;
    if (parameters.some((other) => other.name === name)) cursor.fail(at, `The parameter '${name}' is declared twice.`);
    if (!fallback && parameters.at(-1)?.fallback) {
      cursor.fail(at, `The parameter '${name}' needs a default, because the one before it has one.`);
    }
    parameters.push({ at, name, fallback });
  }
  return parameters;
}
