import { fail, intArgument, type Optional } from '../../../jinja/index.js';

export const DATE_FIELDS = ['year', 'month', 'day'] as const;
export const TIME_FIELDS = ['hour', 'minute', 'second', 'microsecond'] as const;

export type FieldName = (typeof DATE_FIELDS)[number] | (typeof TIME_FIELDS)[number];

/** What a calendar and a clock on the wall show. */
export type Fields = Readonly<Record<FieldName, number>>;

export const MIDNIGHT = { hour: 0, minute: 0, second: 0, microsecond: 0 };
/** The date that Python takes where a time has none. */
export const DEFAULT_FIELDS: Fields = { year: 1900, month: 1, day: 1, ...MIDNIGHT };

export const SECOND = 1_000_000n;
export const DAY = 86_400n * SECOND;

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

const EPOCH_ORDINAL = 719_163;
const LAST_ORDINAL = 3_652_059;
const DAY_MS = 86_400_000;

export const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

export function floorDivide(a: bigint, b: bigint): bigint {
  return (a - (((a % b) + b) % b)) / b;
}

/** 0001-01-01 is day 1. A month or day beyond its range runs on into the next. */
export function ordinal(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / DAY_MS + EPOCH_ORDINAL;
}

export function fromOrdinal(days: number): Fields {
  if (days < 1 || days > LAST_ORDINAL) fail('The date is outside the years 1 to 9999.');
  const date = new Date((days - EPOCH_ORDINAL) * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate(), ...MIDNIGHT };
}

/** Microseconds since 1970, were the clock in UTC. */
export function toMicros({ year, month, day, hour, minute, second, microsecond }: Fields): bigint {
  const seconds = (ordinal(year, month, day) - EPOCH_ORDINAL) * 86_400 + hour * 3600 + minute * 60 + second;
  return BigInt(seconds) * SECOND + BigInt(microsecond);
}

export function fromMicros(micros: bigint): Fields {
  const days = floorDivide(micros, DAY);
  const rest = Number(micros - days * DAY);
  const [hour = 0, minute = 0, second = 0] = [3600e6, 60e6, 1e6].map((unit) => Math.floor(rest / unit) % 60);
  return { ...fromOrdinal(Number(days) + EPOCH_ORDINAL), hour, minute, second, microsecond: rest % 1e6 };
}

/** Monday is 0. */
export const weekday = (days: number): number => (days + 6) % 7;

export function firstIsoMonday(year: number): number {
  const fourth = ordinal(year, 1, 4);
  return fourth - weekday(fourth);
}

export function isoCalendar({ year, month, day }: Fields): [year: number, week: number, weekday: number] {
  const days = ordinal(year, month, day);
  const isoYear = [year + 1, year].find((candidate) => firstIsoMonday(candidate) <= days) ?? year - 1;
  return [isoYear, Math.floor((days - firstIsoMonday(isoYear)) / 7) + 1, weekday(days) + 1];
}

export function fromIsoCalendar(year: number, week: number, day: number): Fields {
  const days = firstIsoMonday(year) + (week - 1) * 7 + day - 1;
  const exists = week >= 1 && day >= 1 && day <= 7 && days < firstIsoMonday(year + 1);
  return exists ? fromOrdinal(days) : fail(`The year ${year} has no day ${day} of week ${week}.`);
}

/** Says which field is out of its range, if one is. */
export function faultOf(fields: Fields): string | undefined {
  const { year, month } = fields;
  const day = ordinal(year, month + 1, 1) - ordinal(year, month, 1);
  const most: Fields = { year: 9999, month: 12, day, hour: 23, minute: 59, second: 59, microsecond: 999_999 };
  for (const name of [...DATE_FIELDS, ...TIME_FIELDS]) {
    const least = name in MIDNIGHT ? 0 : 1;
    if (fields[name] < least || fields[name] > most[name]) {
      return `The ${name} must be from ${least} to ${most[name]}, not ${fields[name]}.`;
    }
  }
  return undefined;
}

export function checked(fields: Fields): Fields {
  const fault = faultOf(fields);
  return fault === undefined ? fields : fail(fault);
}

/** `base` with the fields that a template passed. */
export function withFields(base: Fields, names: readonly FieldName[], given: readonly Optional[]): Fields {
  const changed = names.map((name, index) => [name, intArgument(given[index], `The ${name}`, base[name])] as const);
  return checked({ ...base, ...Object.fromEntries(changed) });
}
