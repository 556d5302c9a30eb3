import {
  Callable,
  checkText,
  Dict,
  fn,
  intArgument,
  Lazy,
  NO_KWARGS,
  PyObject,
  repr,
  spend,
  substring,
  taskFn,
  textArgument,
  textLength,
  Tuple,
  type Optional,
  type Task,
  type Value,
} from '../../../jinja/index.js';
import { Match } from './match.js';
import { readReplacement } from './replacement.js';
import { FLAGS } from './scanner.js';
import { Translation } from './translation.js';
import { watched } from './watchdog.js';

const SEARCH = ['string', 'pos?', 'endpos?'];
const FEW_ATTEMPTS = 1e8;
const MATCH_STEPS = 50;
const subject = (value: Optional): string => textArgument(value, 'The text to search');

/** How each way of matching wraps the pattern, and the JavaScript flag that it needs. */
const MODES = {
  search: ['', '', 'g'],
  match: ['', '', 'y'],
  fullmatch: ['', '$', 'y'],
  // After an empty match Python tries for a longer one in the same place, where JavaScript would move on.
  nonempty: ['(?=(?<rest>[^]*))', '(?!\\k<rest>$)', 'y'],
} as const;

type Mode = keyof typeof MODES;

/** Python's `re.Pattern`. */
export class Pattern extends PyObject {
  readonly typeName = 're.Pattern';
  private readonly translation: Translation;
  private readonly compiled: Partial<Record<Mode, RegExp>> = {};

  constructor(
    private readonly pattern: string,
    flags: number,
  ) {
    super();
    this.translation = new Translation(pattern, flags);
  }

  override getAttr(name: string): Value | undefined {
    const { flags, closed, names } = this.translation;
    switch (name) {
      case 'pattern':
        return this.pattern;
      case 'flags':
        return flags;
      case 'groups':
        return closed.size;
      case 'groupindex':
        return new Dict(names);
      case 'search':
      case 'match':
      case 'fullmatch':
        return fn(name, SEARCH, (text, from, to) =>
          this.bounded(text, () => this.matches(name, subject(text), from, to).next().value ?? null),
        );
      case 'finditer':
        return fn(name, SEARCH, (text, from, to) => new Lazy(this.all(subject(text), from, to)));
      case 'findall':
        return fn(name, SEARCH, (text, from, to) =>
          this.all(subject(text), from, to).map((match) =>
            closed.size > 1 ? new Tuple(match.groups('')) : (match.group(closed.size) ?? ''),
          ),
        );
      case 'split':
        return fn(name, ['string', 'maxsplit?'], (text, limit) =>
          this.pieces(subject(text), limit).flatMap((piece) => (piece instanceof Match ? piece.groups(null) : piece)),
        );
      case 'sub':
      case 'subn':
        return taskFn(name, ['repl', 'string', 'count?'], (by, text, limit) =>
          this.substitute(by, this.pieces(subject(text), limit), name === 'subn'),
        );
      default:
        return undefined;
    }
  }

  override repr(): string {
    const flags = Object.entries(FLAGS).filter(([name, flag]) => name !== 'UNICODE' && this.translation.flags & flag);
    const named = flags.map(([name]) => `re.${name}`).join('|');
    return `re.compile(${substring(repr(this.pattern), 0, 200)}${named && `, ${named}`})`;
  }

  override equals(other: Value): boolean {
    return (
      other instanceof Pattern && other.pattern === this.pattern && other.translation.flags === this.translation.flags
    );
  }

  private bounded<T>(text: Optional, search: () => T): T {
    const { length } = subject(text);
    spend(length >> 3);
    return this.translation.attempts(length) > FEW_ATTEMPTS ? watched(this.pattern, search) : search();
  }

  private all(text: string, from?: Value, to?: Value, most = Infinity): Match[] {
    return this.bounded(text, () => {
      const found: Match[] = [];
      if (most <= 0) return found;
      for (const match of this.matches('search', text, from, to)) if (found.push(match) >= most) break;
      return found;
    });
  }

  private find(mode: Mode, text: string, from: number): RegExpExecArray | null {
    const [before, after, flag] = MODES[mode];
    const { source, flags } = this.translation;
    const regExp = (this.compiled[mode] ??= new RegExp(
      `${before}(?:${source})${after}`,
      `du${flag}${flags & FLAGS.IGNORECASE ? 'i' : ''}`,
    ));
    regExp.lastIndex = from;
    const found = regExp.exec(text);
    // V8 can find an empty match between the two halves of one character.
    return found && (text.codePointAt(found.index - 1) ?? 0) > 0xffff ? this.find(mode, text, found.index + 1) : found;
  }

  private *matches(mode: Mode, string: string, from?: Value, to?: Value): Generator<Match, undefined> {
    const length = textLength(string);
    const within = (index: number): number => Math.min(length, Math.max(0, index));
    const [pos, endpos] = [within(intArgument(from, 'pos', 0)), within(intArgument(to, 'endpos', length))];
    const search = new Map<string, Value>(Object.entries({ string, pos, endpos, re: this }));
    const text = substring(string, 0, endpos);
    let found = this.find(mode, text, substring(string, 0, pos).length);
    while (found) {
      spend(MATCH_STEPS);
      const match = new Match(found, this.translation, search);
      yield match;
      const { start, end } = match;
      const next = end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
      found =
        end > start ? this.find(mode, text, end) : (this.find('nonempty', text, end) ?? this.find(mode, text, next));
    }
  }

  /** The matches, with the text before, between and after them. */
  private pieces(text: string, limit: Optional): (string | Match)[] {
    const most = intArgument(limit, 'The count', 0) || Infinity;
    const pieces: (string | Match)[] = [];
    let position = 0;
    for (const match of this.all(text, undefined, undefined, most)) {
      pieces.push(text.slice(position, match.start), match);
      position = match.end;
    }
    return [...pieces, text.slice(position)];
  }

  private *substitute(by: Optional, pieces: readonly (string | Match)[], counted: boolean): Task<Value> {
    const replacement =
      by instanceof Callable ? by : readReplacement(textArgument(by, 'The replacement'), this.translation);
    let text = '';
    for (const piece of pieces) {
      if (typeof piece === 'string') text += piece;
      else if (!(replacement instanceof Callable)) text += piece.expand(replacement);
      else text += textArgument((yield* replacement.call([piece], NO_KWARGS)) ?? '', 'The replacement');
      checkText(text.length);
    }
    return counted ? new Tuple([text, (pieces.length - 1) / 2]) : text;
  }
}
