import type { SeedType } from '../dialect.js';
import type { GuessedColumn, Nesting, ValueType } from '../local-lake.js';

/** Names from other warehouses that DuckDB lacks, so that one source declaration serves several. */
const ALIASES = new Map([
  ['string', 'TEXT'],
  ['float64', 'DOUBLE'],
  ['bytes', 'BLOB'],
]);

export function translateType(type: string): string {
  return ALIASES.get(type.toLowerCase()) ?? type;
}

/** DuckDB has these names too, but for narrower types than those of BigQuery, in whose form a source is declared. */
const WIDER = new Map([
  ['int', 'BIGINT'],
  ['integer', 'BIGINT'],
  ['float', 'DOUBLE'],
  ['numeric', 'DECIMAL(38, 9)'],
  ['decimal', 'DECIMAL(38, 9)'],
]);

export function externalType(type: string): string {
  return WIDER.get(type.toLowerCase()) ?? translateType(type);
}

export function seedType(type: SeedType): string {
  if (type.kind === 'decimal') return `decimal(38, ${type.scale})`;
  return type.kind === 'float' ? 'double' : type.kind;
}

const KINDS: readonly (readonly [RegExp, Exclude<ValueType['kind'], 'decimal' | 'other'>])[] = [
  [/^(u?(tiny|small|big|huge)?int(eger|\d+)?|long|short|signed)$/i, 'integer'],
  [/^(double( precision)?|float[48]?|real)$/i, 'float'],
  [/^bool(ean)?$/i, 'boolean'],
  [/^date$/i, 'date'],
  [/^time$/i, 'time'],
  [/^(timestamptz|timestamp with time zone)$/i, 'instant'],
  [/^(datetime|timestamp(_\w+|\(\d\)| without time zone)?)$/i, 'timestamp'],
  [/^(text|string|(var|bp)?char)(\s*\(\d+\))?$/i, 'text'],
];

export function valueType(type: string): ValueType {
  const decimal: (string | undefined)[] | null = /^(?:decimal|numeric)\s*\(\s*\d+\s*(?:,\s*(\d+)\s*)?\)$/i.exec(type);
  if (decimal) return { kind: 'decimal', scale: Number(decimal[1] ?? 0) };
  if (/^(?:decimal|numeric)$/i.test(type)) return { kind: 'decimal', scale: 3 };
  const kind = KINDS.find(([pattern]) => pattern.test(type))?.[1];
  return kind ? { kind } : { kind: 'other', nesting: nestingOf(type) };
}

function nestingOf(type: string): Nesting | undefined {
  const part = (name: string, text: string): GuessedColumn => ({
    name,
    type: text.trim(),
    value: valueType(text.trim()),
  });
  if (type.endsWith('[]')) return { kind: 'list', parts: [part('', type.slice(0, -2))] };
  const [, kind = '', inside = ''] = /^(struct|map)\s*\((.*)\)$/is.exec(type) ?? [];
  if (kind === '') return undefined;
  const entries = entriesIn(inside);
  if (kind.toLowerCase() === 'map') return { kind: 'map', parts: [part('', entries[1] ?? '')] };
  const parts = entries.map((entry) => {
    const [name = ''] = /^(?:"[^"]*")+|^\S+/.exec(entry) ?? [];
    return part(name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name, entry.slice(name.length));
  });
  return { kind: 'struct', parts };
}

/** Splits at the commas that are outside brackets and quotes. */
function entriesIn(list: string): string[] {
  const entries: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of `${list},`.matchAll(/"[^"]*"|[(),]/g)) {
    if (mark === '(') depth++;
    else if (mark === ')') depth--;
    else if (mark === ',' && depth === 0) {
      entries.push(list.slice(start, index).trim());
      start = index + 1;
    }
  }
  return entries;
}
