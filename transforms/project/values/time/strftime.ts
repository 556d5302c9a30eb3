import { byCharacter, checkSize } from '../../../jinja/index.js';
import {
  floorDivide,
  isoCalendar,
  MONTHS,
  ordinal,
  pad,
  SECOND,
  toMicros,
  weekday,
  WEEKDAYS,
  type Fields,
} from './calendar.js';
import { localInstant, offsetText, type Zone } from './zone.js';

/** The directives that stand for several others. */
export const COMPOSITES: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
};

type Numeral = readonly [value: number, width: number, fill?: string];

function directives(fields: Fields): Partial<Record<string, string | Numeral>> {
  const { year, month, day, hour, minute, second } = fields;
  const days = ordinal(year, month, day);
  const inYear = days - ordinal(year, 1, 1);
  const [isoYear, isoWeek, isoDay] = isoCalendar(fields);
  const [dayName = '', monthName = ''] = [WEEKDAYS[weekday(days)], MONTHS[month - 1]];
  return {
    a: dayName.slice(0, 3),
    A: dayName,
    b: monthName.slice(0, 3),
    B: monthName,
    C: [Math.floor(year / 100), 1],
    d: [day, 2],
    e: [day, 2, ' '],
    g: [isoYear % 100, 2],
    G: [isoYear, 1],
    h: monthName.slice(0, 3),
    H: [hour, 2],
    I: [hour % 12 || 12, 2],
    j: [inYear + 1, 3],
    k: [hour, 2, ' '],
    l: [hour % 12 || 12, 2, ' '],
    m: [month, 2],
    M: [minute, 2],
    n: '\n',
    p: hour < 12 ? 'AM' : 'PM',
    P: hour < 12 ? 'am' : 'pm',
    s: [Number(floorDivide(localInstant(toMicros(fields)), SECOND)), 1, ' '],
    S: [second, 2],
    t: '\t',
    u: [isoDay, 1],
    U: [Math.floor((inYear + 7 - (isoDay % 7)) / 7), 2],
    V: [isoWeek, 2],
    w: [isoDay % 7, 1],
    W: [Math.floor((inYear + 8 - isoDay) / 7), 2],
    y: [year % 100, 2],
    Y: [year, 1],
    '%': '%',
  };
}

/** Python's `strftime` as it is on Linux, where `%-d` drops the padding and an unknown directive stays as written. */
export function strftime(format: string, fields: Fields, zone: Zone | null): string {
  const known = directives(fields);
  let widths = 0;
  return byCharacter(format).replace(
    /%([-_0^]*)(\d*)(.)/gs,
    (directive, flags: string, width: string, code: string) => {
      if (directive === '%f') return pad(fields.microsecond, 6);
      if (directive === '%z') return zone ? offsetText(zone.offset, '') : '';
      if (directive === '%Z') return zone?.abbreviation() ?? '';
      const composite = COMPOSITES[code];
      const value = composite === undefined ? known[code] : strftime(composite, fields, zone);
      if (value === undefined) return directive;
      checkSize((widths += Number(width)));
      const padding = flags.replaceAll('^', '').at(-1);
      if (typeof value === 'string') {
        const text = flags.includes('^') && code !== 'P' ? value.toUpperCase() : value;
        return text.padStart(Number(width), padding === '0' ? '0' : ' ');
      }
      const [number, usualWidth, usualFill = '0'] = value;
      const fill = padding === undefined ? usualFill : padding === '0' ? '0' : ' ';
      return String(number).padStart(Math.max(Number(width), padding === '-' ? 0 : usualWidth), fill);
    },
  );
}
