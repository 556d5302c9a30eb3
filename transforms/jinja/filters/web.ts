import { fail } from '../errors.js';
import { stripTags } from '../text/html.js';
import { quote } from '../text/unicode.js';
import { failType, intArgument, isAbsent, textArgument, type Optional } from '../values/arguments.js';
import { entriesOf } from '../values/dict.js';
import { tryIterate, unpack } from '../values/iteration.js';
import { jsonDumps, unicodeEscape } from '../values/json.js';
import { escapeHtml, Markup } from '../values/markup.js';
import { str, textOf, truthy, type Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import { filter, siteFilter, type Filters, type Site } from './filter.js';
import { urlize } from './urlize.js';

function percentEncode(value: Value): string {
  const text = str(value);
  if (/\p{Cs}/u.test(text)) fail('Cannot encode a lone surrogate in a URL.');
  return encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

function urlencode(value: Value): string {
  const items = textOf(value) === undefined ? tryIterate(value) : undefined;
  if (!items) return percentEncode(value).replaceAll('%2F', '/');
  const pairs = Array.from<readonly Value[]>(entriesOf(value) ?? Array.from(items, (item) => unpack(item, 2)));
  return pairs.map((pair) => pair.map(percentEncode).join('=').replaceAll('%20', '+')).join('&');
}

function xmlattr({ render }: Site, value: Value, leadingSpace: Value = true): Value {
  const text = Array.from(entriesOf(value) ?? failType('The input of xmlattr', 'a dict', value))
    .filter(([, item]) => item !== null && !(item instanceof Undefined))
    .map(([key, item]) => {
      const name = textArgument(key, 'The name of an attribute');
      if (/[\t-\r />=]/.test(name)) fail(`${quote(name)} cannot be the name of an XML attribute.`);
      return `${escapeHtml(key)}="${escapeHtml(item)}"`;
    })
    .join(' ');
  const spaced = text && truthy(leadingSpace) ? ` ${text}` : text;
  return render.autoescape ? new Markup(spaced) : spaced;
}

function tojson(value: Value, indent: Optional): Value {
  const layout = isAbsent(indent) ? {} : { indent: textOf(indent) ?? intArgument(indent, 'The indent') };
  return new Markup(jsonDumps(value, { sortKeys: true, ...layout }).replace(/[<>&']/g, unicodeEscape));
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
