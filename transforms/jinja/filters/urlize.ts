import { COST, spend } from '../budget.js';
import { fail } from '../errors.js';
import { replaceEach } from '../text/replacing.js';
import { split } from '../text/splitting.js';
import { compareText, quote, SPACE, substring, textLength } from '../text/unicode.js';
import { intArgument, isAbsent, textArgument, type Optional } from '../values/arguments.js';
import { toList } from '../values/iteration.js';
import { escapeHtml, Markup } from '../values/markup.js';
import type { Value } from '../values/object.js';
import { flag, type Site } from './filter.js';

const WORD = '\\p{L}\\p{N}_';
const BRACKETS = [
  ['(', ')'],
  ['<', '>'],
  ['&lt;', '&gt;'],
] as const;

function webAddressPattern(): RegExp {
  const label = `[${WORD}%-]`;
  const hosts = [
    `(?:https?://|www\\.)(?:${label}+\\.)*(?:[a-z]{2,63}|xn--[${WORD}%]{2,59})`,
    `(?:${label}{2,63}\\.)+(?:com|net|int|edu|gov|org|info|mil)`,
    'https?://\\d{1,3}(?:\\.\\d{1,3}){3}',
    'https?://\\[(?:[\\da-f]{0,4}:){2}(?:[\\da-f]{0,4}:?){1,6}\\]',
  ];
  return new RegExp(`^(?:${hosts.join('|')})(?::\\d{1,5})?(?:[/?#].*)?$`, 'iu');
}

/** Splits off the punctuation around a word, but leaves it the closing brackets that match its opening ones. */
function unwrap(word: string): [head: string, middle: string, tail: string] {
  const head = /^(?:[(<]|&lt;)*/.exec(word)?.[0] ?? '';
  let tail = /(?:[)>.,]|&gt;)*$/.exec(word.slice(head.length))?.[0] ?? '';
  let middle = word.slice(head.length, word.length - tail.length);
  for (const [open, close] of BRACKETS) {
    const opened = middle.split(open).length - 1;
    if (opened < middle.split(close).length) continue;
    for (let moved = 0; moved < opened && tail.includes(close); moved++) {
      const end = tail.indexOf(close) + close.length;
      middle += tail.slice(0, end);
      tail = tail.slice(end);
    }
  }
  return [head, middle, tail];
}

function schemeOf(value: Value): string {
  const scheme = textArgument(value, 'A scheme');
  return /^[\w.+-]{2,}:\/{0,2}$/.test(scheme) ? scheme : fail(`${quote(scheme)} is not the start of a URI.`);
}

function attributesOf(nofollow: Optional, target: Optional, rel: Optional): string {
  const given = flag(rel) ? split(textArgument(rel, "'rel'"), undefined, -1) : [];
  const relations = [...new Set([...given, 'noopener', ...(flag(nofollow) ? ['nofollow'] : [])])].sort(compareText);
  return ` rel="${escapeHtml(relations.join(' '))}"${flag(target) ? ` target="${escapeHtml(target ?? '')}"` : ''}`;
}

export function urlize({ render }: Site, value: Value, ...[limit, nofollow, target, rel, extra]: Optional[]): Value {
  const attributes = attributesOf(nofollow, target, rel);
  const schemes = isAbsent(extra) ? [] : toList(extra).map(schemeOf);
  const webAddress = webAddressPattern();
  const email = new RegExp(`^.+@[${WORD}][${WORD}.-]*\\.[${WORD}]+$`, 'u');

  const link = (text: string): string => {
    if (webAddress.test(text)) {
      const most = isAbsent(limit) ? Infinity : intArgument(limit, "'trim_url_limit'");
      const label = textLength(text) > most ? `${substring(text, 0, most)}...` : text;
      return `<a href="${/^https?:\/\//.test(text) ? '' : 'https://'}${text}"${attributes}>${label}</a>`;
    }
    const address = text.replace(/^mailto:/, '');
    if (email.test(address) && (address !== text || !/^www\.|^@|:/.test(text))) {
      return `<a href="mailto:${address}">${address}</a>`;
    }
    const known = schemes.some((scheme) => text !== scheme && text.startsWith(scheme));
    return known ? `<a href="${text}"${attributes}>${text}</a>` : text;
  };

  const html = replaceEach(escapeHtml(value), new RegExp(`[^${SPACE}]+`, 'g'), (word) => {
    // The patterns are quadratic in the length of a word.
    spend(word.length * (COST.macro + (word.length >> 3)) + schemes.length);
    const [head, middle, tail] = unwrap(word);
    return head + link(middle) + tail;
  });
  return render.autoescape ? new Markup(html) : html;
}
