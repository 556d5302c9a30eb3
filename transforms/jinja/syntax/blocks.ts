import type { SourceText } from '../../diagnostics/location.js';
import { failSyntax } from '../errors.js';
import { skipSpace, skipSpaceBack } from '../text/unicode.js';
import type { Span } from './ast.js';
import { TagFinder, type Tag } from './tag-finder.js';

/** A top-level `{% tag name ... %}...{% endtag %}`. */
export interface Block {
  readonly tag: string;
  readonly name: string;
  /** Covers both tags. */
  readonly whole: Span;
  /** Between the tags, with `-` whitespace control applied. */
  readonly body: Span;
}

/** Finds the top-level blocks with the given tags, without parsing them or what lies between them. */
export function scanBlocks(source: SourceText, tags: readonly string[]): Block[] {
  const { text } = source;
  const blocks: Block[] = [];
  let open: Tag | undefined;
  let depth = 0;
  const finder = new TagFinder(text);
  for (let tag = finder.next(0); tag; tag = finder.next(tag.end)) {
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
