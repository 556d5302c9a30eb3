import type { Syntax } from '../warehouses/syntax.js';

/** A keyword or a name without quotes. */
export function isWord(token: string): boolean {
  return /^[_\p{L}][^'"]*$/u.test(token);
}

/** Quoted text, punctuation and words, without the comments: enough to find where a statement starts and ends. */
export function* codeTokens(sql: string, syntax: Syntax): Generator<RegExpExecArray> {
  const tokens = new RegExp(syntax.token);
  for (let token = tokens.exec(sql); token; token = tokens.exec(sql)) {
    if (token[0] === '/*') tokens.lastIndex = commentEnd(sql, tokens.lastIndex, syntax) ?? tokens.lastIndex;
    if (tokens.lastIndex === token.index + token[0].length && !syntax.lineComment.test(token[0])) yield token;
  }
}

/** Where nested comments do not balance, the first end counts. */
function commentEnd(sql: string, from: number, { nestsComments }: Syntax): number | undefined {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let [depth, mark] = [1, marks.exec(sql)]; mark && nestsComments; mark = marks.exec(sql)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  const first = sql.indexOf('*/', from);
  return first < 0 ? undefined : first + '*/'.length;
}

export function isBlank(sql: string, syntax: Syntax): boolean {
  return codeTokens(sql, syntax).next().done === true;
}

/** A query gets wrapped in other SQL, where a closing semicolon would be a syntax error. */
export function withoutFinalSemicolon(sql: string, syntax: Syntax): string {
  if (!sql.includes(';')) return sql;
  const tokens = [...codeTokens(sql, syntax)];
  const ending = tokens[tokens.findLastIndex((token) => token[0] !== ';') + 1];
  return ending ? sql.slice(0, ending.index) : sql;
}

/** A condition gets brackets on its own line, which a closing comment would swallow. */
export function withoutEnding(sql: string, syntax: Syntax): string {
  const last = [...codeTokens(sql, syntax)].findLast((token) => token[0] !== ';');
  return last ? sql.slice(0, last.index + last[0].length) : sql;
}

/** Puts common table expressions ahead of a query's own. */
export function prependCtes(sql: string, ctes: ReadonlyMap<string, string>, syntax: Syntax): string {
  if (ctes.size === 0) return sql;
  const list = [...ctes].map(([name, body]) => `${name} as (\n${body}\n)`).join(', ');
  const [first, second] = codeTokens(sql, syntax);
  if (first?.[0].toLowerCase() !== 'with') return `with ${list} ${sql}`;
  const keyword = second?.[0].toLowerCase() === 'recursive' ? second : first;
  const end = keyword.index + keyword[0].length;
  return `${sql.slice(0, end)} ${list},${sql.slice(end)}`;
}
