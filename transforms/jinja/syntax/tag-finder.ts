import type { Span } from './ast.js';
import { afterOpening, afterRawOpening, afterString, findOpening, findRawClosing } from './delimiters.js';

export interface Tag extends Span {
  readonly keyword: string;
  readonly name: string;
}

const HEAD = /\s*(\w+)\s*([\w\x80-\uffff]+)?/y;
const LANDMARK = /['"]|%\}|\}\}|\{%/g;
const PATIENCE = 10;

/** Finds each `{% ... %}` outside comments, raw blocks and strings. An opening that never closes counts as text. */
export class TagFinder {
  /** By closer, where a search for it gave up. Searching that stretch again for each opening would be quadratic. */
  private readonly absentUntil = new Map<string, number>();
  private misses = 0;

  constructor(private readonly text: string) {}

  next(from: number): Tag | undefined {
    const { text } = this;
    for (let start = findOpening(text, from); start >= 0;) {
      const inside = afterOpening(text, start);
      let end: number;
      if (text[start + 1] === '#') {
        end = this.search('#}', inside, () => afterComment(text, inside));
      } else if (text[start + 1] === '{') {
        end = this.afterCloser(inside, '}}');
      } else if (afterRawOpening(text, start) >= 0) {
        end = this.search('endraw', inside, () => findRawClosing(text, inside)?.end ?? -1);
      } else {
        end = this.afterCloser(inside, '%}');
        HEAD.lastIndex = inside;
        const head = end < 0 ? null : HEAD.exec(text);
        if (head) return { start, end, keyword: head[1] ?? '', name: head[2] ?? '' };
      }
      start = findOpening(text, end < 0 ? start + 1 : end);
    }
    return undefined;
  }

  private isAbsent(closer: string, from: number): boolean {
    return from < (this.absentUntil.get(closer) ?? 0);
  }

  private search(closer: string, from: number, find: () => number): number {
    const end = this.isAbsent(closer, from) ? -1 : find();
    if (end < 0) this.absentUntil.set(closer, this.text.length);
    return end;
  }

  /** -1 when the text ends or another tag starts first. */
  private afterCloser(from: number, closer: string): number {
    const { text } = this;
    if (this.isAbsent(closer, from)) return -1;
    LANDMARK.lastIndex = from;
    let found = LANDMARK.exec(text);
    let firstString = text.length;
    for (; found && found[0] !== '{%'; found = LANDMARK.exec(text)) {
      const { 0: mark, index } = found;
      if (mark === closer) return LANDMARK.lastIndex;
      if (mark.length > 1) continue;
      firstString = Math.min(firstString, index);
      const end = this.search(mark, index, () => afterString(text, index));
      LANDMARK.lastIndex = Math.max(end, LANDMARK.lastIndex);
    }
    // What a stray quote hid from this search may be a whole tag, so that is searched again, up to a point.
    const stop = found?.index ?? text.length;
    this.absentUntil.set(closer, ++this.misses > PATIENCE ? stop : Math.min(stop, firstString));
    return -1;
  }
}

function afterComment(text: string, from: number): number {
  const close = text.indexOf('#}', from);
  return close < 0 ? -1 : close + 2;
}
