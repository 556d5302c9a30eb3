import { category, characterClass, escapedCharacter, literal } from './characters.js';
import { choice, plain, repetition, sequence, type Fragment } from './fragment.js';
import { FLAGS, Scanner } from './scanner.js';

const { ASCII, DOTALL, IGNORECASE, LOCALE, MULTILINE, UNICODE, VERBOSE } = FLAGS;
const LETTERS: Readonly<Record<string, number>> = {
  a: ASCII,
  i: IGNORECASE,
  L: LOCALE,
  m: MULTILINE,
  s: DOTALL,
  u: UNICODE,
  x: VERBOSE,
};
const QUANTIFIER = /(?:([*+?])|\{(?!\})(\d*)(?:,(\d*))?\})([?+]?)/y;

const flagsOf = (letters = ''): number => Array.from(letters).reduce((all, letter) => all | (LETTERS[letter] ?? 0), 0);

/** A Python pattern in JavaScript's syntax for the `u` flag. Group 1 is named `g1`, so that more can be added. */
export class Translation {
  readonly source: string;
  readonly flags: number;
  readonly names = new Map<string, number>();
  /** Groups in a repeated part, whose text JavaScript forgets in a turn that skips them, and Python keeps. */
  readonly forgotten = new Set<number>();
  /** Groups in a repeated part that can match nothing, where Python takes one turn more than JavaScript. */
  readonly unknown = new Set<number>();
  /** The groups in the order in which they end. */
  readonly closed = new Map<number, Fragment>();
  readonly scanner: Scanner;
  private readonly referenced = new Set<number>();
  private opened = 0;
  private atomics = 0;
  private behind = 0;
  private repeats = 0;
  private branches = 0;
  private repeatsChoices = false;

  constructor(pattern: string, given: number) {
    const scanner = (this.scanner = new Scanner(pattern, 'regular expression'));
    let flags = given;
    for (let found; (found = this.skip(flags).take(/\(\?([aiLmsux]+)\)/y));) flags |= flagsOf(found[1]);
    if (flags & LOCALE || (flags & ASCII && flags & UNICODE)) scanner.invalid('its flags do not go together');
    this.flags = flags & ASCII ? flags : flags | UNICODE;
    this.source = this.alternatives(flags).source;
    if (!scanner.done) scanner.invalid('a ) has no (');
    if ([...this.referenced].some((group) => this.forgotten.has(group) || this.unknown.has(group))) {
      scanner.lacking('a reference to a group that a repetition can skip');
    }
  }

  /** A bound on the ways in which a search can try to match a text of this length. */
  attempts(length: number): number {
    const choices = (length + 1) ** (this.repeats + 1) * 2 ** this.branches;
    return this.repeatsChoices ? choices * 2 ** ((this.branches + this.repeats) * length) : choices;
  }

  private skip(flags: number): Scanner {
    this.scanner.take(flags & VERBOSE ? /(?:[\t-\r ]|#[^\n]*|\(\?#[^)]*\))*/y : /(?:\(\?#[^)]*\))*/y);
    return this.scanner;
  }

  private alternatives(flags: number): Fragment {
    const options: Fragment[] = [];
    do {
      const parts: Fragment[] = [];
      while (!this.skip(flags).take(/(?=[|)])|$/y)) parts.push(this.anchor(flags) ?? this.repeated(flags));
      options.push(sequence(parts));
    } while (this.scanner.take(/\|/y));
    this.branches += Math.log2(options.length);
    return choice(options);
  }

  private anchor(flags: number): Fragment | undefined {
    const [token] = this.scanner.take(/[$^]|\\[AZbB]/y) ?? [];
    if (token === undefined) return undefined;
    const word = category('w', flags);
    const boundary = `(?<=${word})(?!${word})|(?<!${word})(?=${word})`;
    const sources: Record<string, string> = {
      '^': flags & MULTILINE ? '(?:^|(?<=\\n))' : '^',
      $: flags & MULTILINE ? '(?=\\n|$)' : '(?=\\n?$)',
      '\\A': '^',
      '\\Z': '$',
      '\\b': `(?:${boundary})`,
      '\\B': `(?!${boundary}|^$)`,
    };
    return plain(sources[token] ?? '', 0);
  }

  private repeated(flags: number): Fragment {
    const { scanner } = this;
    if (scanner.take(QUANTIFIER)) scanner.invalid('there is nothing to repeat');
    const before = this.repeats + this.branches;
    const body = this.atom(flags);
    const found = this.skip(flags).take(QUANTIFIER);
    if (!found) return body;
    const [, sign, from = '', to = from, manner] = found;
    const min = sign ? Number(sign === '+') : Number(from);
    const max = sign === '?' ? 1 : Number(to || Infinity);
    if (min > max) scanner.invalid('the least number of repeats is above the most');
    this.repeatsChoices ||= max > 1 && this.repeats + this.branches > before;
    if (max > min + 1) this.repeats++;
    else if (max > min) this.branches++;
    if (max > 1) for (const group of body.optional) this.forgotten.add(group);
    if (max > 1 && max > min && body.least === 0) {
      if (body.reluctant) scanner.lacking('repeating a part that first tries to match nothing');
      for (const group of body.groups) this.unknown.add(group);
    }
    const whole = repetition(manner === '+' ? this.atomic(body) : body, min, max, manner === '?');
    return manner === '+' ? this.atomic(whole) : whole;
  }

  private atom(flags: number): Fragment {
    const { scanner } = this;
    const character = scanner.character();
    if (character === '(') return this.group(flags);
    if (character === '[') return plain(characterClass(scanner, flags), 1);
    if (character === '.') return plain(flags & DOTALL ? '[^]' : '[^\\n]', 1);
    if (character !== '\\') return plain(literal(character), 1);
    const [number] = scanner.take(/(?![0-7]{3})[1-9]\d?/y) ?? [];
    if (number) return this.reference(Number(number));
    const [letter] = scanner.take(/[dsw]/iy) ?? [];
    return plain(letter ? category(letter, flags) : literal(escapedCharacter(scanner)), 1);
  }

  private reference(number = 0): Fragment {
    const group = this.closed.get(number) ?? this.scanner.invalid('it refers to a group that has not ended');
    this.referenced.add(number);
    const text = `\\k<g${number}>`;
    // Where the group took no part Python fails, and JavaScript matches nothing, which it can do even at the end.
    return plain(group.least > 0 ? `${text}(?!(?=[^]*$${text}))` : text, group.least, group.most);
  }

  /** A lookahead is never tried again, so one that captures, and then its text, is an atomic group. */
  private atomic(body: Fragment): Fragment {
    const name = `a${this.atomics++}`;
    return { ...body, source: this.behind ? `(?:${body.source})` : `(?=(?<${name}>${body.source}))\\k<${name}>` };
  }

  private inside(flags: number): Fragment {
    const body = this.alternatives(flags);
    return this.scanner.take(/\)/y) ? body : this.scanner.invalid('a ( has no )');
  }

  private group(flags: number): Fragment {
    const { scanner } = this;
    if (!scanner.take(/\?/y)) return this.capture(flags);
    const [, name] = scanner.take(/P<([\p{XIDS}_]\p{XIDC}*)>/uy) ?? [];
    if (name) return this.capture(flags, name);
    const [, earlier] = scanner.take(/P=([^)]+)\)/y) ?? [];
    if (earlier) return this.reference(this.names.get(earlier));
    if (scanner.take(/>/y)) return this.atomic(this.inside(flags));
    if (scanner.take(/\(/y)) scanner.lacking('a conditional group');
    const [look] = scanner.take(/<?[=!]/y) ?? [];
    if (look) return this.lookaround(look, flags);
    const [, on, off] =
      scanner.take(/([aimsux]*)(?:-([imsx]+))?:/y) ?? scanner.invalid('(? starts no known kind of group here');
    const inner = ((on?.includes('u') ? flags & ~ASCII : flags) | flagsOf(on)) & ~flagsOf(off);
    if ((inner ^ flags) & IGNORECASE) {
      scanner.lacking('ignoring case in part of a pattern', 'Write both cases, as in [Aa], or start with (?i).');
    }
    const body = this.inside(inner);
    return { ...body, source: `(?:${body.source})` };
  }

  private capture(flags: number, name?: string): Fragment {
    const number = ++this.opened;
    if (name && this.names.has(name)) this.scanner.invalid(`two groups are named ${name}`);
    if (name) this.names.set(name, number);
    const body = this.inside(flags);
    this.closed.set(number, body);
    return { ...body, source: `(?<g${number}>${body.source})`, groups: [number, ...body.groups] };
  }

  private lookaround(kind: string, flags: number): Fragment {
    const behind = Number(kind.startsWith('<'));
    this.behind += behind;
    const body = this.inside(flags);
    this.behind -= behind;
    if (behind && body.least !== body.most) this.scanner.invalid('a look-behind must have one length');
    return { ...body, source: `(?${kind}${body.source})`, least: 0, most: 0, reluctant: false };
  }
}
