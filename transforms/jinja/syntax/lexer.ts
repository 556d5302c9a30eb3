import { TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import { failSyntax } from '../errors.js';
import { decodeEscapes, normalizeNewlines } from '../text/escapes.js';
import { escapeNonAscii, quote, skipSpace, skipSpaceBack } from '../text/unicode.js';
import type { Span } from './ast.js';
import { afterOpening, afterRawOpening, afterString, findOpening, findRawClosing } from './delimiters.js';

export type TokenKind = 'text' | 'name' | 'string' | 'integer' | 'float' | 'symbol' | 'end';

/** Delimiters are symbols, written without their whitespace control. A string's text has its escapes resolved. */
export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly at: number;
}

const ASCII_NAME = /[A-Za-z_]\w*/y;
const FLOAT = /(?<!\.)\d+(?:_\d+)*(?:(?:\.\d+(?:_\d+)*)?e[+-]?\d+(?:_\d+)*|\.\d+(?:_\d+)*)/iy;
const INTEGER = /0b(?:_?[01])+|0o(?:_?[0-7])+|0x(?:_?[\da-f])+|[1-9](?:_?\d)*|0(?:_?0)*/iy;
const SYMBOL = /\*\*|\/\/|[=!<>]=|[-+*/%~=<>.:|,;()[\]{}]/y;
const CLOSER = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

export function tokenizeTemplate(source: SourceText, span: Span): Token[] {
  let end = span.end;
  if (end > span.start && source.text[end - 1] === '\n') end--;
  if (end > span.start && source.text[end - 1] === '\r') end--;
  return new Lexer(source, span.start, end).template();
}

export function tokenizeExpression(source: SourceText): Token[] {
  return new Lexer(source, 0, source.text.length).expression();
}

class Lexer {
  private readonly text: string;
  private readonly tokens: Token[] = [];

  constructor(
    private readonly source: SourceText,
    private at: number,
    end: number,
  ) {
    // Cut at the end only, so that no search runs past it and offsets stay those of the file.
    this.text = source.text.slice(0, end);
  }

  template(): Token[] {
    const { text } = this;
    for (let open = findOpening(text, this.at); open >= 0; open = findOpening(text, this.at)) {
      this.textBefore(open);
      this.at = afterOpening(text, open);
      const kind = text[open + 1];
      if (kind === '#') this.comment(open);
      else if (kind === '{') this.tag(open, '{{', '}}');
      else if (!this.raw(open)) this.tag(open, '{%', '%}');
    }
    this.textBefore(text.length);
    return this.finish();
  }

  expression(): Token[] {
    this.code(undefined);
    return this.finish();
  }

  private finish(): Token[] {
    this.tokens.push({ kind: 'end', text: '', at: this.text.length });
    return this.tokens;
  }

  private textBefore(open: number): void {
    const { text, at } = this;
    const end = text[open + 2] === '-' ? skipSpaceBack(text, at, open) : open;
    if (end > at) this.tokens.push({ kind: 'text', text: normalizeNewlines(text.slice(at, end)), at });
  }

  /** Moves past a closing delimiter that ends at `end`, and past the whitespace after it if it has a `-`. */
  private closeAt(end: number): void {
    const trims = end - 3 >= this.at && this.text[end - 3] === '-';
    this.at = trims ? skipSpace(this.text, end, this.text.length) : end;
  }

  private comment(open: number): void {
    const close = this.text.indexOf('#}', this.at);
    if (close >= 0) this.closeAt(close + 2);
    else if (this.at < this.text.length) this.unclosed(open, 'This comment', '#}');
  }

  private raw(open: number): boolean {
    const inside = afterRawOpening(this.text, open);
    if (inside < 0) return false;
    this.closeAt(inside);
    if (this.at === this.text.length) return true;
    const closing = findRawClosing(this.text, this.at) ?? this.unclosed(open, "This 'raw' block", '{% endraw %}');
    this.textBefore(closing.start);
    this.closeAt(closing.end);
    return true;
  }

  private tag(open: number, opener: string, closer: string): void {
    this.tokens.push({ kind: 'symbol', text: opener, at: open });
    if (!this.code(closer)) this.unclosed(open, `This '${opener}'`, closer);
  }

  private unclosed(at: number, what: string, closer: string): never {
    return failSyntax(this.source, at, `${what} is never closed.`, `Close it with ${closer}.`);
  }

  /** Reads up to and including `closer`. False when the text ends first. */
  private code(closer: string | undefined): boolean {
    const { text } = this;
    const brackets: Token[] = [];
    while ((this.at = skipSpace(text, this.at, text.length)) < text.length) {
      if (closer !== undefined && brackets.length === 0 && this.closes(closer)) return true;
      const token = this.token();
      if (token.kind === 'symbol') this.balance(token, brackets);
      this.tokens.push(token);
    }
    return false;
  }

  private closes(closer: string): boolean {
    const { text, at } = this;
    const signed = text[at] === '-' || (text[at] === '+' && closer === '%}');
    if (!text.startsWith(closer, signed ? at + 1 : at)) return false;
    this.tokens.push({ kind: 'symbol', text: closer, at });
    this.closeAt(at + (signed ? 3 : 2));
    return true;
  }

  private balance(token: Token, brackets: Token[]): void {
    if (CLOSER.has(token.text)) {
      brackets.push(token);
    } else if (token.text === ')' || token.text === ']' || token.text === '}') {
      const open = brackets.pop() ?? failSyntax(this.source, token.at, `Unexpected '${token.text}'.`);
      const expected = CLOSER.get(open.text) ?? '';
      if (expected !== token.text) this.unclosed(open.at, `This '${open.text}'`, expected);
    }
  }

  private token(): Token {
    const char = this.text.charAt(this.at);
    if (char === '"' || char === "'") return this.string();
    const token =
      char >= '0' && char <= '9'
        ? (this.match('float', FLOAT) ?? this.match('integer', INTEGER))
        : (this.name() ?? this.match('symbol', SYMBOL));
    if (token) return token;
    const whole = String.fromCodePoint(this.text.codePointAt(this.at) ?? 0);
    return failSyntax(this.source, this.at, `Unexpected character ${quote(whole)}.`);
  }

  private name(): Token | undefined {
    const start = this.at;
    const ascii = this.match('name', ASCII_NAME);
    if (!(this.text.charCodeAt(this.at) > 127)) return ascii;
    this.at = start;
    return this.match('name', /[\p{XID_Start}_]\p{XID_Continue}*/uy);
  }

  private match(kind: TokenKind, pattern: RegExp): Token | undefined {
    const { at } = this;
    pattern.lastIndex = at;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return { kind, text: this.text.slice(at, this.at), at };
  }

  private string(): Token {
    const { text, at } = this;
    this.at = afterString(text, at);
    if (this.at < 0) this.unclosed(at, 'This string', text.charAt(at));
    const body = normalizeNewlines(text.slice(at + 1, this.at - 1));
    try {
      // Jinja decodes by way of ASCII, which shows when a backslash comes before any other character.
      return { kind: 'string', text: body.includes('\\') ? decodeEscapes(escapeNonAscii(body)) : body, at };
    } catch (error) {
      if (error instanceof TerraceError) failSyntax(this.source, at, error.message, error.remedy);
      throw error;
    }
  }
}
