import { tokenizeTemplate, type Token } from '../../jinja/syntax/lexer.js';

export type { Token };

/** For reading what a template calls without running it, which would skip branches. */
export function tokensOf(text: string): Token[] {
  return tokenizeTemplate({ path: '', text }, { start: 0, end: text.length });
}

export function isSymbol(token: Token | undefined, text: string): boolean {
  return token?.kind === 'symbol' && token.text === text;
}

/** Whether a call of a plain name starts here. */
export function isCallOf(name: string, tokens: readonly Token[], index: number): boolean {
  const token = tokens[index];
  return (
    token?.text === name &&
    token.kind === 'name' &&
    isSymbol(tokens[index + 1], '(') &&
    !isSymbol(tokens[index - 1], '.')
  );
}

/** The tokens between the bracket at `open` and the one that closes it. */
export function bracketed(tokens: readonly Token[], open: number): Token[] {
  let end = open + 1;
  for (let depth = 1; end < tokens.length; end++) {
    depth += Number(isSymbol(tokens[end], '(')) - Number(isSymbol(tokens[end], ')'));
    if (depth === 0) break;
  }
  return tokens.slice(open + 1, end);
}
