import { TerraceError } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { Dict, Float, str, type Value } from '../jinja/index.js';
import type { Fixture } from '../project/parse/fixtures.js';
import { toJson } from '../project/values/conversion.js';
import type { Column } from '../warehouses/warehouse.js';
import type { NodeRun } from './node-run.js';

/** The columns that any of a fixture's rows sets. */
export function columnsSet({ rows, at }: Fixture, columns: readonly Column[], subject: string): Column[] {
  const keys = typeof rows === 'string' ? [] : rows.flatMap((row) => [...row.keys()].map(str));
  const names = columns.map(({ name }) => name);
  const unknown = keys.find((key) => !names.some((name) => name.toLowerCase() === key.toLowerCase()));
  if (unknown === undefined)
    return columns.filter(({ name }) => keys.some((key) => name.toLowerCase() === key.toLowerCase()));
  throw new TerraceError('project', `${subject} has no column '${unknown}'.`, {
    location: at,
    remedy: didYouMean(unknown, names) ?? `Its columns are ${names.join(', ')}.`,
  });
}

/** A query with these columns that gives the rows. What a row leaves out is null. */
export async function rowsSql(step: NodeRun, rows: readonly Dict[], columns: readonly Column[]): Promise<string> {
  const selects: string[] = [];
  for (const row of rows.length > 0 ? rows : [new Dict()]) {
    const values = new Map([...row.entries()].map(([key, value]) => [str(key).toLowerCase(), value]));
    const cells: string[] = [];
    for (const { name, type } of columns) {
      const value = values.get(name.toLowerCase()) ?? null;
      const cast =
        step.dialect.fixtureValue?.(toJson(value), type) ??
        (await step.callNamed('safe_cast', [await literal(step, value), type]));
      cells.push(`${str(cast).trim()} as ${step.dialect.quote(name)}`);
    }
    selects.push(`select ${cells.join(', ')}`);
  }
  const sql = selects.join('\nunion all ');
  return rows.length > 0 ? sql : step.dialect.limit(sql, 0);
}

/** Numbers, lists and mappings are written as Python prints them, as dbt does. */
async function literal(step: NodeRun, value: Value): Promise<string> {
  if (value === null) return 'null';
  const isText =
    typeof value === 'string' ||
    (typeof value === 'object' && !Array.isArray(value) && !(value instanceof Dict) && !(value instanceof Float));
  const text = str(value);
  if (!isText) return text;
  // dbt's macros leave a backslash as it is, which some warehouses take for an escape.
  if (text.includes('\\')) return step.dialect.literal(text);
  return str(await step.callNamed('string_literal', [await step.callNamed('escape_single_quotes', [text])])).trim();
}
