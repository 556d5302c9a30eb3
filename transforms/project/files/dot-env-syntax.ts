import { SPACE } from '../../jinja/index.js';

/** A line that cannot be read has neither name nor value, and a name without `=` has no value. */
export interface Assignment {
  readonly offset: number;
  readonly name?: string | undefined;
  readonly value?: string | undefined;
}

const BLANK = `(?:(?!\\n)[${SPACE}])`;
const sticky = (source: string): RegExp => new RegExp(source, 'y');
const GAP = sticky(`[${SPACE}]*`);
const BLANKS = sticky(`${BLANK}*`);
const EXPORT = sticky(`export${BLANK}+`);
const NAME = sticky(`'([^']+)'|([^'=#${SPACE}][^=#${SPACE}]*)`);
const LINE_END = sticky(`${BLANK}*(?:#[^\\n]*)?(?:\\n|$)`);
const REST = /[^\n]*/y;
const COMMENT = new RegExp(`[${SPACE}]#`);
const TRAILING_SPACE = new RegExp(`(?<![${SPACE}])[${SPACE}]+$`);
const ESCAPES = new Map(Array.from('abfnrtv', (letter, index) => [letter, '\x07\b\f\n\r\t\v'.charAt(index)]));

class Reader {
  at = 0;

  constructor(private readonly text: string) {}

  take(pattern: RegExp): (string | undefined)[] | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** Undefined for a comment. */
  assignment(): Assignment | undefined {
    const offset = this.at;
    this.take(EXPORT);
    if (this.text[this.at] === '#') {
      this.take(REST);
      return undefined;
    }
    const [, quoted, name = quoted] = this.take(NAME) ?? [];
    if (name !== undefined) this.take(BLANKS);
    const isAssigned = name !== undefined && this.take(/=/y) !== undefined;
    const value = isAssigned ? this.value() : undefined;
    if (name !== undefined && (!isAssigned || value !== undefined) && this.take(LINE_END))
      return { offset, name, value };
    this.take(REST);
    return { offset };
  }

  private value(): string | undefined {
    const isSpaced = this.take(BLANKS)?.[0] !== '';
    const first = this.text[this.at];
    if (first === '"' || first === "'") return this.quoted(first);
    if (first === '#' && isSpaced) return '';
    const [line = ''] = this.take(REST) ?? [];
    return (line.split(COMMENT, 1)[0] ?? '').replace(TRAILING_SPACE, '');
  }

  private quoted(mark: string): string | undefined {
    const { text } = this;
    let end = this.at + 1;
    while (end < text.length && text[end] !== mark) end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) return undefined;
    const body = text.slice(this.at + 1, end);
    this.at = end + 1;
    const escape = mark === '"' ? /\\([\\'"abfnrtv])/g : /\\([\\'])/g;
    return body.replace(escape, (_, letter: string) => ESCAPES.get(letter) ?? letter);
  }
}

/** The grammar of python-dotenv, which dbt uses. Node's readers differ from it on `#`, escapes and faulty lines. */
export function* readAssignments(text: string): Generator<Assignment> {
  const reader = new Reader(text);
  while (reader.take(GAP) && reader.at < text.length) {
    const assignment = reader.assignment();
    if (assignment) yield assignment;
  }
}
