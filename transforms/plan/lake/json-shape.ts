import { FURTHER_KEYS, type ColumnFacts } from './column-facts.js';
import type { ColumnSurvey } from './column-survey.js';
import type { DeclaredColumn } from './declaration.js';
import { atMost, DOUBLE_DIGITS } from './digits.js';
import { JSON_TEXT } from './json-lines.js';
import { exactly, type RowShape } from './row-scan.js';

const NESTING = 4;
const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?`;
const WHOLE = String.raw`-?(?:\d{1,18}|[1-8]\d{18})`;
/** No double changes a number with so few digits. */
const SHORT = String.raw`-?(?=[\d.]{1,${DOUBLE_DIGITS + 1}}(?![\d.])|\d+\.\d{6,}[1-9])\d+\.\d+`;
/** The start of a number that a double may change. */
const AT_RISK = String.raw`-?(?:9\d{18}|\d{20}|(?=[\d.]{${DOUBLE_DIGITS + 2}})\d+\.(?!\d{6,}[1-9])|[\d.]+[eE][-+]?\d{3})`;
const ANYTHING = `(?:${JSON_TEXT}|${NUMBER}|true|false|null|${nested(NESTING)})`;
const NEXT = String.raw`(?:, ?(?=")| ?(?=\}))`;
const PASSED = `(?:${JSON_TEXT} ?: ?${ANYTHING}, ?)*?`;
const NO_REPEAT = String.raw`(?!\{ ?${PASSED}(?<key>${JSON_TEXT}) ?: ?${ANYTHING}, ?${PASSED}\k<key>)`;

/** A key, and the pattern for its value. */
type Field = readonly [key: string, value: string];

const keyed = (key: string): string => `${exactly(JSON.stringify(key))} ?:`;
const either = (...forms: readonly string[]): string => `(?:${[...forms, 'null'].join('|')})`;
const listOf = (item: string): string => `\\[ ?(?:${item}(?:, ?(?![ \\]])| ?(?=\\])))*\\]`;

/** Whether a struct or an array of this type has numbers that must not pass through a double. */
export function nestsDecimals({ value, type }: DeclaredColumn): boolean {
  return value.kind === 'other' && /decimal|numeric/i.test(type);
}

/**
 * Lines that the warehouse reads as they are meant. Keys in a fixed order cannot repeat, so that is the quick pattern.
 * `order` has the first of them, declared or not. Without it any order will do, at the cost of a search for each repeat.
 */
export function jsonShape(columns: readonly ColumnSurvey[], order?: readonly string[]): RowShape {
  const isOrdered = order !== undefined;
  const values = new Map(columns.map((column) => [column.name, valueOf(column, isOrdered)]));
  const names = new Set(columns.map(({ name }) => name.toLowerCase()));
  const first = (order ?? []).filter((key) => values.has(key) || !names.has(key.toLowerCase()));
  const fields = [...new Set([...first, ...values.keys()])].map((key): Field => [key, values.get(key) ?? ANYTHING]);
  const isOpen = columns.some(({ declared }) => declared);
  const object = isOrdered ? inOrder(fields) : NO_REPEAT + inAnyOrder(fields, isOpen, () => '');
  return { start: '', row: `(?:${object})?\\r?\\n`, lineEnd: '\n', allowsMark: false };
}

/** A nested one. Its search for a repeat may stray into the next object, which only sends the file to the careful reading. */
function objectOf(fields: readonly Field[], isOrdered: boolean, isOpen: boolean): string {
  return isOrdered ? inOrder(fields) : inAnyOrder(fields, isOpen, (key) => `(?![^\\n]*${key})`);
}

function inOrder(fields: readonly Field[]): string {
  return `\\{ ?${fields.map(([key, value]) => `(?:${keyed(key)} ?${value}${NEXT})?`).join('')}\\}`;
}

/** `isOpen` says that other keys are left out. `guard` gives what must hold after a key. */
function inAnyOrder(fields: readonly Field[], isOpen: boolean, guard: (key: string) => string): string {
  const known = fields.map(([key, value]) => `${keyed(key)}${guard(keyed(key))} ?${value}`);
  const anyCase = fields.map(([name]) =>
    name.replace(/./gsu, (c) => (/[a-z]/i.test(c) ? `[${c.toLowerCase()}${c.toUpperCase()}]` : exactly(c))),
  );
  const other = isOpen ? `(?!"(?:${anyCase.join('|')})")"[ !#-[\\]-~]*" ?: ?${ANYTHING}` : '(?!)';
  return `\\{ ?(?:(?:${[...known, other].join('|')})${NEXT})*\\}`;
}

/** Brackets that pair up. Any other fault inside them the warehouse reports by itself. */
function nested(depth: number): string {
  const plain = `[^"{}[\\]\\r\\n]*`;
  return `[[{]${plain}(?:(?:${JSON_TEXT}${depth > 1 ? `|${nested(depth - 1)}` : ''})${plain})*[\\]}]`;
}

/** Values like those seen so far. `pattern` is that of the ones which are not nested. */
function alike(facts: ColumnFacts, pattern: string | undefined, isOrdered: boolean): string {
  const { kinds, members, items } = facts;
  const inner = (part: ColumnFacts): string => alike(part, part.pattern(), isOrdered);
  const fields = [...(members ?? [])].flatMap(([key, part]): Field[] =>
    key === FURTHER_KEYS ? [] : [[key, inner(part)]],
  );
  const nestings = [...(members ? [objectOf(fields, isOrdered, false)] : []), ...(items ? [listOf(inner(items))] : [])];
  if (pattern === undefined) return either(JSON_TEXT, WHOLE, SHORT, 'true', 'false', ...nestings);
  const isBare = kinds.has('integer') || kinds.has('float') || kinds.has('boolean');
  return either(isBare ? pattern : `"${pattern}"`, ...nestings);
}

function valueOf(column: ColumnSurvey, isOrdered: boolean): string {
  const { declared, facts, parts } = column;
  const pattern = column.pattern();
  if (!declared) return alike(facts, pattern, isOrdered);
  const { value } = declared;
  if (value.kind === 'other' && value.nesting) {
    const fields = parts.map((part): Field => [part.declared?.name ?? '', valueOf(part, isOrdered)]);
    const { kind } = value.nesting;
    // Only the careful reading can tell whether a map repeats a key.
    if (kind === 'map') return either();
    return either(kind === 'struct' ? objectOf(fields, isOrdered, true) : listOf(fields[0]?.[1] ?? ANYTHING));
  }
  const other = String.raw`(?=[[{])(?![^\n]*[:,[] ?${AT_RISK})${nested(NESTING)}`;
  if (value.kind === 'text') return either(JSON_TEXT, WHOLE, 'true', 'false', other);
  if (pattern === undefined) return either(JSON_TEXT, NUMBER, 'true', 'false', other);
  if (value.kind === 'boolean') return either('true', 'false', '0', '1', `"${pattern}"`);
  if (value.kind === 'integer') return either(WHOLE, `"${pattern}"`);
  if (value.kind === 'float') return either(pattern, `"${pattern}"`);
  if (value.kind !== 'decimal') return either(`"${pattern}"`);
  const whole = DOUBLE_DIGITS - value.scale;
  return either(WHOLE, `"${pattern}"`, ...(whole > 0 ? [`-?\\d{1,${whole}}\\.${atMost(value.scale)}`] : []));
}
