import { faultOf } from '../values/time/calendar.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export const DATE_ORDERS: readonly DateOrder[] = ['dmy', 'mdy', 'ymd'];

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const NUMBERED = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?!\d)/;
const NAMED = /^(?:(\d\d?)[- ]([a-z]{3,9})\.?[- ]|([a-z]{3,9})\.? (\d\d?),? )(\d{4}|\d\d)(?![\d:])/i;
const TIME = /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(\.\d{1,9})?)?(?:\s?([ap])m)?( ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?))?$/i;
/** As in POSIX, a year of two digits is between 1969 and 2068. */
const FIRST_SHORT_YEAR = 69;

/** The date or time in ISO 8601, with a space before the time, or undefined if the text is none in this order. */
export function readDate(text: string, order: DateOrder): string | undefined {
  const date = numbered(text, order) ?? named(text);
  if (!date) return undefined;
  const time: (string | undefined)[] | null = date.rest === '' ? [] : TIME.exec(date.rest);
  if (!time) return undefined;
  const [, hours = '0', minutes = '00', seconds = '00', fraction = '', half, zone = ''] = time;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const { year, month, day } = date;
  if (faultOf({ year, month, day, hour, minute: Number(minutes), second: Number(seconds), microsecond: 0 }))
    return undefined;
  const iso = `${padded(year, 4)}-${padded(month)}-${padded(day)}`;
  return date.rest === ''
    ? iso
    : `${iso} ${padded(hour)}:${minutes}:${seconds}${fraction}${zone.replace(/^ (?!U)/i, '')}`;
}

/** Day and month in either order, then a year of four digits, and no zone. Other forms are as often codes or versions. */
export function isDayAndMonth(text: string): boolean {
  return /^\d\d?([-/.])\d\d?\1[12]\d{3}(?:$|[T ,][ \d:.]+(?:\s?[ap]m)?$)/i.test(text);
}

interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly rest: string;
}

function numbered(text: string, given: DateOrder): Day | undefined {
  const [whole, first = '', , second = '', third = ''] = NUMBERED.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const order = first.length === 4 ? 'ymd' : given;
  const [year = '', month, day = ''] = ['y', 'm', 'd'].map((part) => [first, second, third][order.indexOf(part)]);
  if ((year.length !== 2 && year.length !== 4) || day.length > 2) return undefined;
  return { year: yearOf(year), month: Number(month), day: Number(day), rest: text.slice(whole.length) };
}

function named(text: string): Day | undefined {
  const parts: (string | undefined)[] | null = NAMED.exec(text);
  if (!parts) return undefined;
  const name = (parts[2] ?? parts[3] ?? '').toLowerCase();
  const month = MONTHS.findIndex((whole) => whole.startsWith(name)) + 1;
  return { year: yearOf(parts[5] ?? ''), month, day: Number(parts[1] ?? parts[4]), rest: text.slice(parts[0]?.length) };
}

function yearOf(digits: string): number {
  return Number(digits) + (digits.length === 4 ? 0 : Number(digits) < FIRST_SHORT_YEAR ? 2000 : 1900);
}

function padded(value: number, width = 2): string {
  return String(value).padStart(width, '0');
}
