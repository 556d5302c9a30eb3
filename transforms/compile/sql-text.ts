/** Comments, quoted text, semicolons and words: enough to find where a statement starts and ends. */
const TOKEN =
  /--[^\n\r]*|\/\*|[eE]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|(?:'[^']*')+|(?:"[^"]*")+|\$(\w*)\$[^]*?\$\1\$|[\w\p{L}\p{M}]+|\S/gu;

/** A keyword or a name without quotes. */
export function isWord(token: string): boolean {
  return /^[_\p{L}][^']*$/u.test(token);
}

export function* codeTokens(sql: string): Generator<RegExpExecArray> {
  const tokens = new RegExp(TOKEN);
  for (let token = tokens.exec(sql); token; token = tokens.exec(sql)) {
    if (token[0] === '/*') tokens.lastIndex = commentEnd(sql, tokens.lastIndex) ?? tokens.lastIndex;
    if (tokens.lastIndex === token.index + token[0].length && !token[0].startsWith('--')) yield token;
  }
}

/** Comments can nest. Where they do not balance, as in a dialect in which they cannot, the first end counts. */
function commentEnd(sql: string, from: number): number | undefined {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let [depth, mark] = [1, marks.exec(sql)]; mark; mark = marks.exec(sql)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  const first = sql.indexOf('*/', from);
  return first < 0 ? undefined : first + '*/'.length;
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
