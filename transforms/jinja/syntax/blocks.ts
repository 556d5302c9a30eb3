import type { SourceText } from '../../diagnostics/location.js';
import { failSyntax } from '../errors.js';
import { skipSpace, skipSpaceBack } from '../text/unicode.js';
import type { Span } from './ast.js';
import { afterOpening, afterRawOpening, afterString, findOpening, findRawClosing } from './delimiters.js';

/** A top-level `{% tag name ... %}...{% endtag %}`. */
export interface Block {
  readonly tag: string;
  readonly name: string;
  /** Covers both tags. */
  readonly whole: Span;
  /** Between the tags, with `-` whitespace control applied. */
  readonly body: Span;
}

interface Tag extends Span {
  readonly keyword: string;
  readonly name: string;
}

const HEAD = /\s*(\w+)\s*([\w\x80-\uffff]+)?/y;
const LANDMARK = /['"]|%\}|\}\}|\{%/g;

/** Finds the top-level blocks with the given tags, without parsing them or what lies between them. */
export function scanBlocks(source: SourceText, tags: readonly string[]): Block[] {
  const { text } = source;
  const blocks: Block[] = [];
  let open: Tag | undefined;
  let depth = 0;
  for (let tag = nextTag(text, 0); tag; tag = nextTag(text, tag.end)) {
    if (!open) {
      if (!tags.includes(tag.keyword)) continue;
      if (!tag.name) failSyntax(source, tag.start, `This '${tag.keyword}' block has no name.`);
      open = tag;
    } else if (tag.keyword === open.keyword) {
      depth++;
    } else if (tag.keyword === `end${open.keyword}`) {
      if (depth > 0) {
        depth--;
      } else {
        blocks.push(between(text, open, tag));
        open = undefined;
      }
    }
  }
  if (open) {
    const { start, keyword } = open;
    failSyntax(source, start, `This '${keyword}' block is never closed.`, `Close it with {% end${keyword} %}.`);
  }
  return blocks;
}

function between(text: string, open: Tag, close: Tag): Block {
  const start = text[open.end - 3] === '-' ? skipSpace(text, open.end, close.start) : open.end;
  const end = text[close.start + 2] === '-' ? skipSpaceBack(text, start, close.start) : close.start;
  return { tag: open.keyword, name: open.name, whole: { start: open.start, end: close.end }, body: { start, end } };
}

/** The next `{% ... %}` outside comments, raw blocks and strings. An opening that never closes counts as text. */
function nextTag(text: string, from: number): Tag | undefined {
  for (let start = findOpening(text, from); start >= 0;) {
    const inside = afterOpening(text, start);
    let end: number;
    if (text[start + 1] === '#') {
      const close = text.indexOf('#}', inside);
      end = close < 0 ? -1 : close + 2;
    } else if (text[start + 1] === '{') {
      end = afterCloser(text, inside, '}}');
    } else if (afterRawOpening(text, start) >= 0) {
      end = findRawClosing(text, inside)?.end ?? -1;
    } else {
      end = afterCloser(text, inside, '%}');
      HEAD.lastIndex = inside;
      const head = end < 0 ? null : HEAD.exec(text);
      if (head) return { start, end, keyword: head[1] ?? '', name: head[2] ?? '' };
    }
    start = findOpening(text, end < 0 ? start + 1 : end);
  }
  return undefined;
}

/** -1 when the text ends or another tag starts first. */
function afterCloser(text: string, from: number, closer: string): number {
  LANDMARK.lastIndex = from;
  for (let found = LANDMARK.exec(text); found && found[0] !== '{%'; found = LANDMARK.exec(text)) {
    if (found[0] === closer) return LANDMARK.lastIndex;
    if (found[0].length === 1) LANDMARK.lastIndex = Math.max(afterString(text, found.index), LANDMARK.lastIndex);
  }
  return -1;
}
