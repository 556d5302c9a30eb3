import {
  byCharacter,
  fail,
  fn,
  intArgument,
  NO_KWARGS,
  taskFn,
  textArgument,
  type Callable,
  type Optional,
  type Value,
} from '../../../jinja/index.js';
import { Module } from '../module.js';
import { Pattern } from '../regex/pattern.js';
import { FLAGS } from '../regex/scanner.js';

/** The functions that are a pattern's methods too, with the parameters between the pattern and the flags. */
const METHODS = {
  match: ['string'],
  fullmatch: ['string'],
  search: ['string'],
  findall: ['string'],
  finditer: ['string'],
  split: ['string', 'maxsplit?'],
  sub: ['repl', 'string', 'count?'],
  subn: ['repl', 'string', 'count?'],
};

const { ASCII: A, IGNORECASE: I, LOCALE: L, MULTILINE: M, DOTALL: S, UNICODE: U, VERBOSE: X } = FLAGS;
const CACHE_SIZE = 512;

/** `modules.re`. */
export function reModule(): Value {
  const cache = new Map<string, Pattern>();

  function compile(pattern: Optional, given: Optional): Pattern {
    const flags = intArgument(given, 'The flags', 0);
    if (pattern instanceof Pattern) return flags ? fail('A compiled pattern takes no more flags.') : pattern;
    const text = textArgument(pattern, 'The pattern');
    const key = `${flags} ${text}`;
    if (cache.size > CACHE_SIZE) cache.clear();
    const compiled = cache.get(key) ?? new Pattern(text, flags);
    cache.set(key, compiled);
    return compiled;
  }

  const methods = Object.entries(METHODS).map(([name, parameters]): [string, Value] => [
    name,
    taskFn(name, ['pattern', ...parameters, 'flags?'], (pattern, ...args) => {
      const method = compile(pattern, args[parameters.length]).getAttr(name) as Callable;
      return method.call(
        args.slice(0, parameters.length).filter((arg) => arg !== undefined),
        NO_KWARGS,
      );
    }),
  ]);
  return Module.of('modules.re', {
    ...Object.fromEntries(methods),
    ...FLAGS,
    ...{ A, I, L, M, S, U, X, NOFLAG: 0 },
    compile: fn('compile', ['pattern', 'flags?'], compile),
    escape: fn('escape', ['pattern'], (text) =>
      byCharacter(textArgument(text, 'The text to escape')).replace(/[\t-\r #$&(-+\-.?[-^{-~]/g, '\\$&'),
    ),
    purge: fn('purge', [], () => {
      cache.clear();
      return null;
    }),
  });
}
