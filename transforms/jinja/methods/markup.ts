import { spendOnText } from '../budget.js';
import { fail } from '../errors.js';
import { stripTags, unescapeHtml } from '../text/html.js';
import { NO_KWARGS, type Kwargs } from '../values/arguments.js';
import { PlainFunction, type Callable } from '../values/callable.js';
import { toList } from '../values/iteration.js';
import { escapeHtml, Markup } from '../values/markup.js';
import { str, type Value } from '../values/object.js';
import { Tuple } from '../values/tuple.js';
import { bindMethod, method, methodTable } from './method.js';
import { STRING_METHODS } from './string.js';

const OWN_METHODS = methodTable<string>({
  escape: method(['s'], (_, value = null) => new Markup(escapeHtml(value))),
  striptags: method([], stripTags),
  unescape: method([], unescapeHtml),
});

/** The methods whose second argument ends up in the result. */
const INSERTING = new Set(['replace', 'center', 'ljust', 'rjust']);

function markSafe(result: Value): Value {
  if (typeof result === 'string') return new Markup(result);
  if (result instanceof Tuple) return new Tuple(result.items.map(markSafe));
  return Array.isArray(result) ? result.map(markSafe) : result;
}

/** Calls a string method. On Markup, it escapes the text that it adds and marks its result safe. */
export function callStringMethod(subject: Value, name: string, args: readonly Value[], kwargs = NO_KWARGS): Value {
  const run = STRING_METHODS.get(name) ?? fail(`A string has no method '${name}'.`);
  const text = str(subject);
  spendOnText(2 * text.length);
  if (!(subject instanceof Markup)) return run(text, args, kwargs, name);
  const escaped = args.map((arg, index) => {
    if (name === 'join') return toList(arg).map(escapeHtml);
    return index === 1 && INSERTING.has(name) ? escapeHtml(arg) : arg;
  });
  return markSafe(run(text, escaped, kwargs, name));
}

export function markupMethod(subject: Markup, name: string): Callable | undefined {
  if (!STRING_METHODS.has(name)) return bindMethod(OWN_METHODS, subject.text, name);
  return new PlainFunction(name, (args, kwargs: Kwargs) => callStringMethod(subject, name, args, kwargs));
}
