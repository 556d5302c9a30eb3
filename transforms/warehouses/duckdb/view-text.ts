const TOKEN = /(?:'[^']*')+|(?:"[^"]*")+|NOT MATERIALIZED|->|\w+|\S/g;
/** The two spellings of a lambda, and the hints on a common table expression. */
const RESPELT = new Set(['lambda', ':', '->', '"row"', 'MATERIALIZED', 'NOT MATERIALIZED']);

/**
 * What stays of a view's text once the file has been opened again. DuckDB prints it from a syntax tree, in which storing
 * regroups unions and resolves each type: `"DOUBLE"` becomes `DOUBLE`, and `DECIMAL` becomes `DECIMAL(18,3)`.
 * So brackets, the types of casts and `RESPELT` are left out. A difference that is missed here costs a rebuild.
 */
export function lastingText(sql: string): string {
  const kept: string[] = [];
  const open: ('cast' | 'type' | 'other')[] = [];
  let previous = '';
  for (const [token] of sql.matchAll(TOKEN)) {
    const inside = open.at(-1);
    if (token === '(') open.push(inside === 'type' ? 'type' : /^(TRY_)?CAST$/.test(previous) ? 'cast' : 'other');
    else if (token === ')') open.pop();
    else if (token === 'AS' && inside === 'cast') open.splice(-1, 1, 'type');
    else if (inside !== 'type' && !RESPELT.has(token)) kept.push(token);
    previous = token;
  }
  return kept.join(' ');
}
