import { fail, repr } from '../../../jinja/index.js';
import { checked, fromIsoCalendar, fromOrdinal, MONTHS, ordinal, weekday, WEEKDAYS } from './calendar.js';
import { microsecondsOf, readOffset, type Reading } from './iso.js';
import { COMPOSITES } from './strftime.js';

type Found = Partial<Record<string, string>>;

const short = (names: readonly string[]): string[] => names.map((name) => name.slice(0, 3));
const UP_TO_12 = '1[0-2]|0?[1-9]';
const WEEK = '5[0-3]|[0-4]?\\d';

/** Longer numbers come first, which is how digits with nothing between them are shared out. */
const PATTERNS: Found = {
  a: short(WEEKDAYS).join('|'),
  A: WEEKDAYS.join('|'),
  b: short(MONTHS).join('|'),
  B: MONTHS.join('|'),
  d: '3[01]|[12]\\d|[0 ]?[1-9]',
  f: '\\d{1,6}',
  G: '\\d{4}',
  H: '2[0-3]|[01]?\\d',
  I: UP_TO_12,
  j: '36[0-6]|3[0-5]\\d|[12]\\d\\d|0?[1-9]\\d|0{0,2}[1-9]',
  m: UP_TO_12,
  M: '[0-5]?\\d',
  p: 'am|pm',
  S: '6[01]|[0-5]?\\d',
  u: '[1-7]',
  U: WEEK,
  V: WEEK,
  w: '[0-6]',
  W: WEEK,
  y: '\\d\\d',
  Y: '\\d{4}',
  z: '[-+]\\d\\d(?::[0-5]\\d(?::[0-5]\\d)?|[0-5]\\d(?:[0-5]\\d)?)|Z',
  Z: 'utc|gmt',
};

function patternOf(format: string, seen: Set<string>): string {
  return format.replace(/%.?|\s+|[\\^$.*+?()[\]{}|]/gs, (token) => {
    if (!token.startsWith('%')) return /\s/.test(token) ? '\\s+' : `\\${token}`;
    const code = token.slice(1);
    if (code === '%') return code;
    if (/[cxX]/.test(code)) return patternOf(COMPOSITES[code]?.replace('%e', '%d') ?? '', seen);
    if (seen.has(code)) fail(`The format has ${token} twice.`);
    seen.add(code);
    return `(?<${code}>${PATTERNS[code] ?? fail(`strptime() has no directive ${token}.`)})`;
  });
}

const indexIn = (names: readonly string[], name: string): number =>
  names.findIndex((candidate) => candidate.toLowerCase().startsWith(name.toLowerCase()));

/** Monday is 0. */
function weekdayOf({ a, A = a, u, w }: Found): number | undefined {
  if (A) return indexIn(WEEKDAYS, A);
  const number = u ?? w;
  return number === undefined ? undefined : (Number(number) + 6) % 7;
}

function dateOf(found: Found): { year: number; month: number; day: number } {
  const { y, Y, G, V, j, U, W, b, B = b, m = '1', d = '1' } = found;
  const year = y ? Number(y) + (Number(y) < 69 ? 2000 : 1900) : Number(Y ?? 1900);
  const day = weekdayOf(found);
  if (G ?? V) {
    if (G && V && day !== undefined && !(Y ?? y ?? j)) return fromIsoCalendar(Number(G), Number(V), day + 1);
    fail('%G and %V go together, with a weekday and no other year.');
  }
  if (j) return fromOrdinal(ordinal(year, 1, Number(j)));
  const week = U ?? W;
  if (week === undefined || day === undefined) return { year, month: B ? indexIn(MONTHS, B) + 1 : +m, day: +d };
  const shift = U ? 1 : 0;
  const first = (weekday(ordinal(year, 1, 1)) + shift) % 7;
  const weekStart = Number(week) === 0 ? -first : ((7 - first) % 7) + 7 * (Number(week) - 1);
  return fromOrdinal(ordinal(year, 1, 1 + weekStart + ((day + shift) % 7)));
}

/** Python's `datetime.strptime`, with English names. */
export function strptime(text: string, format: string): Reading {
  const match = new RegExp(`^${patternOf(format, new Set())}`, 'i').exec(text);
  if (match?.[0] !== text) return fail(`${repr(text)} does not have the format ${repr(format)}.`);
  const found: Found = match.groups ?? {};
  const { H = '0', I, p, M = '0', S = '0', f, z } = found;
  const { year, month, day } = dateOf(found);
  const hour = I ? (Number(I) % 12) + (p?.toLowerCase() === 'pm' ? 12 : 0) : Number(H);
  return {
    fields: checked({ year, month, day, hour, minute: +M, second: +S, microsecond: microsecondsOf(f) }),
    zone: z ? readOffset(z) : null,
  };
}
