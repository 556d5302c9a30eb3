import type { SourceText } from '../../diagnostics/location.js';
import { failSyntax } from '../errors.js';
import type { Token } from './lexer.js';

const MAX_NESTING = 150;

/** The parser's place in the tokens. */
export class Cursor {
  /** Every variable name, attribute name and string literal read so far. */
  readonly mentions = new Set<string>();
  current: Token;
  private index = 0;
  private nesting = 0;

  constructor(
    readonly source: SourceText,
    private readonly tokens: readonly Token[],
  ) {
    this.current = this.ahead(0);
  }

  ahead(distance: number): Token {
    return this.tokens[this.index + distance] ?? this.tokens.at(-1) ?? { kind: 'end', text: '', at: 0 };
  }

  next(): Token {
    const token = this.current;
    this.index++;
    this.current = this.ahead(0);
    return token;
  }

  /** Whether the token is this symbol or keyword. */
  is(text: string, token = this.current): boolean {
    return token.text === text && (token.kind === 'symbol' || token.kind === 'name');
  }

  take(text: string): boolean {
    if (!this.is(text)) return false;
    this.next();
    return true;
  }

  expect(text: string): void {
    if (!this.take(text)) this.unexpected(`'${text}'`);
  }

  expectName(what = 'a name'): Token {
    return this.current.kind === 'name' ? this.next() : this.unexpected(what);
  }

  unexpected(expected: string): never {
    const { kind, text, at } = this.current;
    const found = kind === 'end' ? 'the end' : kind === 'string' ? 'a string' : `'${text}'`;
    const nested = this.is('{') && this.is('{', this.ahead(1));
    const remedy = nested ? 'Inside a tag, write the expression without {{ }}.' : undefined;
    return this.fail(at, `Expected ${expected}, but found ${found}.`, remedy);
  }

  fail(at: number, message: string, remedy?: string): never {
    return failSyntax(this.source, at, message, remedy);
  }

  descend(): void {
    if (++this.nesting > MAX_NESTING) {
      const message = `This is nested too deeply: the limit is ${MAX_NESTING} levels of tags and brackets.`;
      this.fail(this.current.at, message, 'Move the inner part into a macro or a variable.');
    }
  }

  ascend(): void {
    this.nesting--;
  }
}
