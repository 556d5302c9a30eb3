import { fail, repr, str, textArgument, type Optional } from '../../../jinja/index.js';
import { checked, DEFAULT_FIELDS, fromIsoCalendar, pad, type Fields } from './calendar.js';
import { FixedZone, offsetText, type Zone } from './zone.js';

export interface Reading {
  readonly fields: Fields;
  readonly zone: Zone | null;
}

const DATE = String.raw`(?<year>\d{4})(?<dash>-?)(?:(?<month>\d\d)\k<dash>(?<day>\d\d)|W(?<week>\d\d)(?:\k<dash>(?<weekday>\d))?)`;
const CLOCK = String.raw`(?<hour>\d\d)(?:(?<colon>:?)(?<minute>\d\d)(?:\k<colon>(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?`;
const TIME = String.raw`${CLOCK}(?: ?(?<zone>Z|[-+]\d\d(?::\d\d(?::\d\d)?|\d\d(?:\d\d)?)?))?`;
const FORMS = {
  date: new RegExp(`^${DATE}$`),
  time: new RegExp(`^T?${TIME}$`),
  datetime: new RegExp(`^${DATE}(?:[^]${TIME})?$`),
};

/** How much of `12:34:56.789012` each `timespec` shows. */
const TIMESPECS = new Map(Object.entries({ hours: 2, minutes: 5, seconds: 8, milliseconds: 12, microseconds: 15 }));

export const microsecondsOf = (fraction = ''): number => Number(fraction.padEnd(6, '0').slice(0, 6));

/** From `Z`, `+02`, `-0330` or `+05:30:15`. */
export function readOffset(text: string): Zone {
  const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d\d/g)?.map(Number) ?? [];
  const size = hours * 3600 + minutes * 60 + seconds;
  if (size >= 86_400) fail(`The offset ${text} is a day or more.`);
  return new FixedZone(text.startsWith('-') ? 0 - size : size);
}

/** Python's `fromisoformat`. */
export function readIso(form: keyof typeof FORMS, value: Optional): Reading {
  const text = textArgument(value, 'The argument of fromisoformat()');
  const found: Partial<Record<string, string>> =
    FORMS[form].exec(text)?.groups ??
    fail(`${repr(text)} is not a ${form} in ISO 8601 form.`, 'For another form, use datetime.strptime(text, format).');
  const numbers = Object.entries(DEFAULT_FIELDS).map(([name, usual]) => [name, Number(found[name] ?? usual)] as const);
  const fields = { ...DEFAULT_FIELDS, ...Object.fromEntries(numbers), microsecond: microsecondsOf(found.fraction) };
  const { year, month, day } = found.week ? fromIsoCalendar(fields.year, +found.week, +(found.weekday ?? 1)) : fields;
  return { fields: checked({ ...fields, year, month, day }), zone: found.zone ? readOffset(found.zone) : null };
}

export function isoDate({ year, month, day }: Fields): string {
  return `${pad(year, 4)}-${pad(month)}-${pad(day)}`;
}

export function isoTime(fields: Fields, zone: Zone | null, timespec: Optional = 'auto'): string {
  const { hour, minute, second, microsecond } = fields;
  const length =
    TIMESPECS.get(timespec === 'auto' ? (microsecond ? 'microseconds' : 'seconds') : str(timespec)) ??
    fail(`There is no timespec ${repr(timespec)}.`, `Use auto, ${[...TIMESPECS.keys()].join(', ')}.`);
  const clock = `${pad(hour)}:${pad(minute)}:${pad(second)}.${pad(microsecond, 6)}`.slice(0, length);
  return zone ? clock + offsetText(zone.offset, ':') : clock;
}

/** The arguments that `repr` shows for a time. */
export function timeArguments({ hour, minute, second, microsecond }: Fields, zone: Zone | null): string {
  const seconds = microsecond ? [second, microsecond] : second ? [second] : [];
  return [hour, minute, ...seconds, ...(zone ? [`tzinfo=${zone.repr()}`] : [])].join(', ');
}
