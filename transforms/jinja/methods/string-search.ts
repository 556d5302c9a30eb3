import { fail } from '../errors.js';
import { boundOf } from '../runtime/slicing.js';
import { split } from '../text/splitting.js';
import { quote, substring, textLength } from '../text/unicode.js';
import { textArgument, type Optional } from '../values/arguments.js';
import { Tuple } from '../values/tuple.js';
import { method, type Method } from './method.js';

interface Window {
  readonly text: string;
  readonly offset: number;
}

/** The part of the text between two optional bounds. Undefined when they cross, where not even '' is found. */
function windowOf(text: string, start: Optional, end: Optional): Window | undefined {
  if (start === undefined) return { text, offset: 0 };
  const length = textLength(text);
  const [from = 0, to = length] = [boundOf(start), boundOf(end)].map((bound) =>
    bound !== undefined && bound < 0 ? Math.max(0, bound + length) : bound,
  );
  return from > Math.min(to, length) ? undefined : { text: substring(text, from, to), offset: from };
}

const SEARCH = ['sub', 'start?', 'end?'];

function finder(search: 'indexOf' | 'lastIndexOf', mustFind: boolean): Method<string> {
  return method(SEARCH, (text, sub, start, end) => {
    const wanted = textArgument(sub, 'The text to find');
    const window = windowOf(text, start, end);
    const index = window?.text[search](wanted) ?? -1;
    if (window && index >= 0) return window.offset + textLength(window.text.slice(0, index));
    return mustFind ? fail(`${quote(wanted)} is not in the text.`) : -1;
  });
}

function affixTest(test: 'startsWith' | 'endsWith'): Method<string> {
  return method(SEARCH, (text, affixes = null, start, end) => {
    const window = windowOf(text, start, end);
    return (affixes instanceof Tuple ? affixes.items : [affixes]).some((affix) => {
      const wanted = textArgument(affix, 'The text to look for');
      return window?.text[test](wanted) ?? false;
    });
  });
}

export const SEARCH_METHODS: Record<string, Method<string>> = {
  count: method(SEARCH, (text, sub, start, end) => {
    const wanted = textArgument(sub, 'The text to count');
    const window = windowOf(text, start, end);
    if (!window) return 0;
    return wanted === '' ? textLength(window.text) + 1 : split(window.text, wanted, -1).length - 1;
  }),
  endswith: affixTest('endsWith'),
  find: finder('indexOf', false),
  index: finder('indexOf', true),
  rfind: finder('lastIndexOf', false),
  rindex: finder('lastIndexOf', true),
  startswith: affixTest('startsWith'),
};
