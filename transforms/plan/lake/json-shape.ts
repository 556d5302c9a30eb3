import type { ColumnSurvey } from './column-survey.js';
import type { DeclaredColumn } from './declaration.js';
import { atMost, DOUBLE_DIGITS } from './digits.js';
import { JSON_TEXT } from './json-lines.js';
import { exactly, type RowShape } from './row-scan.js';

const NESTING = 4;
const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?`;
const WHOLE = String.raw`-?(?:\d{1,18}|[1-8]\d{18})`;

/** Whether a struct or an array of this type has numbers that must not pass through a double. */
export function nestsDecimals({ value, type }: DeclaredColumn): boolean {
  return value.kind === 'other' && /decimal|numeric/i.test(type);
}

/** Lines that the warehouse reads as they are meant. `isOpen` says that keys other than those of `columns` are left out. */
export function jsonShape(columns: readonly ColumnSurvey[], isOpen: boolean): RowShape {
  const anything = `(?:${JSON_TEXT}|${NUMBER}|true|false|null|${nested(NESTING, '')})`;
  const known = columns.map((column) => `"${exactly(column.name)}" ?: ?${valueOf(column) ?? anything}`);
  const anyCase = columns.map(({ name }) =>
    name.replace(/./gsu, (c) => (/[a-z]/i.test(c) ? `[${c.toLowerCase()}${c.toUpperCase()}]` : exactly(c))),
  );
  const other = `(?!"(?:${anyCase.join('|')})")"[ !#-[\\]-~]*" ?: ?${anything}`;
  const member = `(?:${[...known, ...(isOpen ? [other] : [])].join('|')})`;
  return {
    start: '',
    row: `(?:\\{ ?(?:${member}(?:, ?(?=")| ?(?=\\})))*\\})?\\r?\\n`,
    lineEnd: '\n',
    allowsMark: false,
  };
}

/** Brackets that pair up. Any other fault inside them the warehouse reports by itself. */
function nested(depth: number, without: string): string {
  const plain = `[^"{}[\\]\\r\\n${without}]*`;
  return `[[{]${plain}(?:(?:${JSON_TEXT}${depth > 1 ? `|${nested(depth - 1, without)}` : ''})${plain})*[\\]}]`;
}

function valueOf(column: ColumnSurvey): string | undefined {
  const { declared, facts } = column;
  const pattern = column.pattern();
  const other = nested(NESTING, declared && nestsDecimals(declared) ? '.' : '');
  const either = (...forms: readonly string[]): string => `(?:${[...forms, 'null'].join('|')})`;
  if (!declared) {
    if (pattern === undefined || facts.kinds.has('other')) return undefined;
    return either(
      facts.kinds.has('integer') || facts.kinds.has('float') ? pattern : `"${pattern}"`,
      ...(facts.kinds.has('boolean') ? ['true', 'false'] : []),
    );
  }
  const { value } = declared;
  if (value.kind === 'text') return either(JSON_TEXT, WHOLE, 'true', 'false', other);
  if (pattern === undefined) return nestsDecimals(declared) ? either(other) : undefined;
  if (value.kind === 'integer') return either(WHOLE, `"${pattern}"`);
  if (value.kind === 'float') return either(pattern, `"${pattern}"`);
  if (value.kind !== 'decimal') return either(`"${pattern}"`);
  const whole = DOUBLE_DIGITS - value.scale;
  return either(WHOLE, `"${pattern}"`, ...(whole > 0 ? [`-?\\d{1,${whole}}\\.${atMost(value.scale)}`] : []));
}
