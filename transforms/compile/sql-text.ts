/** Comments, quoted text, semicolons and words: enough to find where a statement starts and ends. */
const TOKEN =
  /--[^\n]*|\/\*[^]*?\*\/|[eE]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|(?:'[^']*')+|(?:"[^"]*")+|\$(\w*)\$[^]*?\$\1\$|[\w\p{L}\p{M}]+|\S/gu;

/** A keyword or a name without quotes. */
export function isWord(token: string): boolean {
  return /^[_\p{L}][^']*$/u.test(token);
}

export function* codeTokens(sql: string): Generator<RegExpExecArray> {
  for (const token of sql.matchAll(TOKEN)) {
    if (!token[0].startsWith('--') && !token[0].startsWith('/*')) yield token;
  }
}

export function isBlank(sql: string): boolean {
  return codeTokens(sql).next().done === true;
}

/** A query gets wrapped in other SQL, where a closing semicolon would be a syntax error. */
export function withoutFinalSemicolon(sql: string): string {
  if (!sql.includes(';')) return sql;
  const tokens = [...codeTokens(sql)];
  const ending = tokens[tokens.findLastIndex((token) => token[0] !== ';') + 1];
  return ending ? sql.slice(0, ending.index) : sql;
}

/** Puts common table expressions ahead of a query's own. */
export function prependCtes(sql: string, ctes: ReadonlyMap<string, string>): string {
  if (ctes.size === 0) return sql;
  const list = [...ctes].map(([name, body]) => `${name} as (\n${body}\n)`).join(', ');
  const [first, second] = codeTokens(sql);
  if (first?.[0].toLowerCase() !== 'with') return `with ${list} ${sql}`;
  const keyword = second?.[0].toLowerCase() === 'recursive' ? second : first;
  const end = keyword.index + keyword[0].length;
  return `${sql.slice(0, end)} ${list},${sql.slice(end)}`;
}
