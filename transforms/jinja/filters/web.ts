import { COST, joinText, spend } from '../budget.js';
import { fail } from '../errors.js';
import { stripTags } from '../text/html.js';
import { replaceEach } from '../text/replacing.js';
import { quote } from '../text/unicode.js';
import { failType, intArgument, isAbsent, textArgument, type Optional } from '../values/arguments.js';
import { entriesOf, type Entry } from '../values/dict.js';
import { toList, tryIterate, unpack } from '../values/iteration.js';
import { jsonDumps, unicodeEscape } from '../values/json.js';
import { escapeHtml, Markup } from '../values/markup.js';
import { str, textOf, truthy, type Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import { filter, siteFilter, type Filters, type Site } from './filter.js';
import { urlize } from './urlize.js';

function percentEncode(value: Value): string {
  const text = str(value);
  spend(COST.call + text.length);
  if (/\p{Cs}/u.test(text)) fail('Cannot encode a lone surrogate in a URL.');
  return encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

function urlencode(value: Value): string {
  const items = textOf(value) === undefined ? tryIterate(value) : undefined;
  if (!items) return percentEncode(value).replaceAll('%2F', '/');
  const pairs = Array.from<readonly Value[]>(entriesOf(value) ?? toList(value).map((item) => unpack(item, 2)));
  return joinText(pairs, (pair) => pair.map(percentEncode).join('=').replaceAll('%20', '+'), '&');
}

function xmlattr({ render }: Site, value: Value, leadingSpace: Value = true): Value {
  const entries = Array.from(entriesOf(value) ?? failType('The input of xmlattr', 'a dict', value));
  const given = entries.filter(([, item]) => item !== null && !(item instanceof Undefined));
  const attribute = ([key, item]: Entry): string => {
    const name = textArgument(key, 'The name of an attribute');
    if (/[\t-\r />=]/.test(name)) fail(`${quote(name)} cannot be the name of an XML attribute.`);
    return `${escapeHtml(key)}="${escapeHtml(item)}"`;
  };
  const text = joinText(given, attribute, ' ');
  const spaced = text && truthy(leadingSpace) ? ` ${text}` : text;
  return render.autoescape ? new Markup(spaced) : spaced;
}

function tojson(value: Value, indent: Optional): Value {
  const layout = isAbsent(indent) ? {} : { indent: textOf(indent) ?? intArgument(indent, 'The indent') };
  return new Markup(replaceEach(jsonDumps(value, { sortKeys: true, ...layout }), /[<>&']/g, unicodeEscape));
}

const escape = filter([], (value) => new Markup(escapeHtml(value)));

export const WEB_FILTERS: Filters = {
  e: escape,
  escape,
  forceescape: filter([], (value) => new Markup(escapeHtml(str(value)))),
  safe: filter([], (value) => new Markup(str(value))),
  striptags: filter([], (value) => stripTags(str(value))),
  tojson: filter(['indent?'], tojson),
  urlencode: filter([], urlencode),
  urlize: siteFilter(['trim_url_limit?', 'nofollow?', 'target?', 'rel?', 'extra_schemes?'], urlize),
  xmlattr: siteFilter(['autospace?'], xmlattr),
};
