import { readDate } from '../../project/csv/dates.js';

const anyCase = (words: string): string => words.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/** Patterns for values that the warehouse reads as they stand. It takes no spaces around a boolean. */
export const BOOLEAN = `(?<! )(?:${anyCase('true|false|yes|no|t|f|y|n')}|0|1)(?! )`;
export const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?`;
export const ZONE = String.raw`(?:Z| UTC|[-+]\d\d(?::?\d\d)?)`;
const MONTH_AND_DAY = String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const LEAP_YEAR = String.raw`\d\d(?:0[48]|[2468][048]|[13579][26])|2000`;
export const CALENDAR_DAY = String.raw`(?:\d{4}-(?:${MONTH_AND_DAY})|(?:${LEAP_YEAR})-02-29)`;

const WHOLE_BOOLEAN = new RegExp(`^${BOOLEAN}$`);
const WHOLE_DAY = new RegExp(`^${CALENDAR_DAY}`);
const TIME = /(?:^|[ T])(?:(?:[01]?\d|2[0-3]):[0-5]?\d(?::[0-5]?\d)?|24:00(?::00)?)(?![\d:])/;

export const isBoolean = (text: string): boolean => WHOLE_BOOLEAN.test(text);
export const isTime = (text: string): boolean => TIME.test(text);

/** Of a text that starts with its year: whether the calendar has the day, and the clock the time. */
export function isRealMoment(text: string): boolean {
  const [day = '', ...time] = text.split(/[ T]/);
  if (!/^\d/.test(day)) return true;
  const isDay = WHOLE_DAY.test(day) || readDate(day, 'ymd') !== undefined;
  return isDay && (time.length === 0 || isTime(text));
}

/** The warehouse would read a time without a zone in the machine's. */
export function withZone(moment: string): string {
  if (!/^\d/.test(moment) || /:[\d.]+ ?[-+a-z]/i.test(moment)) return moment;
  return moment.includes(':') ? `${/:\d+:/.test(moment) ? moment : `${moment}:00`}+00` : `${moment} 00:00:00+00`;
}
