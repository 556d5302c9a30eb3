import { byCharacter, joinText, repeatText } from '../budget.js';
import { fail } from '../errors.js';
import { prettyPrint } from '../formatting/pretty.js';
import { callStringMethod } from '../methods/markup.js';
import { COMPARISONS, operate } from '../runtime/operators.js';
import { slice } from '../runtime/slicing.js';
import { splitLines } from '../text/splitting.js';
import { SPACE } from '../text/unicode.js';
import { wrap } from '../text/wrapping.js';
import { intArgument, isAbsent, textArgument, type Optional } from '../values/arguments.js';
import { Dict } from '../values/dict.js';
import { sizeOf, toList } from '../values/iteration.js';
import { escapeHtml, like, Markup } from '../values/markup.js';
import { str, textOf, truthy, type Value } from '../values/object.js';
import { Tuple } from '../values/tuple.js';
import { filter, flag, siteFilter, type Filter, type Filters, type Site } from './filter.js';

const TITLE_WORD = new RegExp(`([^-${SPACE}({[<])([^-${SPACE}({[<]*)`, 'gu');

function asText(value: Value): string | Markup {
  return value instanceof Markup ? value : str(value);
}

function viaMethod(name: string): Filter {
  return filter([], (value) => callStringMethod(value, name, []));
}

function title(value: Value): string {
  return byCharacter(str(value)).replace(
    TITLE_WORD,
    (_, head: string, tail: string) => head.toUpperCase() + tail.toLowerCase(),
  );
}

function replace({ render }: Site, value: Value, old: Value = null, replacement: Value = null, count?: Value): Value {
  const safe = render.autoescape && [value, old, replacement].some((part) => part instanceof Markup);
  const subject = safe ? new Markup(escapeHtml(value)) : str(value);
  return callStringMethod(subject, 'replace', [asText(old), asText(replacement), count ?? -1]);
}

function indent(value: Value, width: Value = 4, first?: Value, blank?: Value): Value {
  const margin = textOf(width) ?? repeatText(' ', intArgument(width, 'The width'));
  const lines = splitLines(`${textArgument(value, 'The input of indent')}\n`);
  const indents = (line: string, index: number): boolean => (index === 0 ? flag(first) : line !== '' || flag(blank));
  return like(
    value,
    joinText(lines, (line, index) => (indents(line, index) ? margin + line : line), '\n'),
  );
}

function truncate(value: Value, length: Value = 255, killWords?: Value, end: Value = '...', leeway?: Value): Value {
  const slack = leeway ?? 5;
  if (!COMPARISONS['>='](length, sizeOf(end))) fail("truncate() needs a length of at least that of its 'end'.");
  if (!COMPARISONS['>='](slack, 0)) fail('The leeway of truncate() cannot be negative.');
  if (COMPARISONS['<='](sizeOf(value), operate('+', length, slack))) return value;
  const head = slice(value, [null, operate('-', length, sizeOf(end))]);
  if (flag(killWords)) return operate('+', head, end);
  textArgument(head, 'The input of truncate');
  return operate('+', toList(callStringMethod(head, 'rsplit', [' ', 1]))[0] ?? '', end);
}

function wordwrap(value: Value, ...[width, longWords = true, separator, hyphens = true]: Optional[]): Value {
  const lines = splitLines(textArgument(value, 'The input of wordwrap')).map((line) => {
    const columns = intArgument(width, 'The width', 79);
    if (columns <= 0) fail('The width must be greater than zero.');
    const wrapped = wrap(line, { width: columns, breakLongWords: truthy(longWords), breakOnHyphens: truthy(hyphens) });
    return wrapped.length > 0 ? wrapped : [''];
  });
  if (!isAbsent(separator)) textArgument(separator, "'wrapstring'");
  return callStringMethod(separator ?? '\n', 'join', [lines.flat()]);
}

const format: Filter = (value, args, kwargs) => {
  if (args.length > 0 && kwargs.size > 0) fail('format() takes positional or keyword arguments, not both.');
  return operate('%', asText(value), kwargs.size > 0 ? new Dict(kwargs) : new Tuple(args));
};

export const TEXT_FILTERS: Filters = {
  capitalize: viaMethod('capitalize'),
  center: filter(['width?'], (value, width = 80) => callStringMethod(value, 'center', [width])),
  format,
  indent: filter(['width?', 'first?', 'blank?'], indent),
  lower: viaMethod('lower'),
  pprint: filter([], prettyPrint),
  replace: siteFilter(['old', 'new', 'count?'], replace),
  string: filter([], asText),
  title: filter([], title),
  trim: filter(['chars?'], (value, chars = null) => callStringMethod(value, 'strip', [chars])),
  truncate: filter(['length?', 'killwords?', 'end?', 'leeway?'], truncate),
  upper: viaMethod('upper'),
  wordcount: filter([], (value) => byCharacter(str(value)).match(/[\p{L}\p{N}_]+/gu)?.length ?? 0),
  wordwrap: filter(['width?', 'break_long_words?', 'wrapstring?', 'break_on_hyphens?'], wordwrap),
};
