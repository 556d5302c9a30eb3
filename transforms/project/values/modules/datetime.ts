import {
  fail,
  failType,
  Float,
  fn,
  intArgument,
  numberOf,
  textArgument,
  type Optional,
  type Value,
} from '../../../jinja/index.js';
import { DateTime } from '../date-time.js';
import { Module } from '../module.js';
import { PythonClass } from '../python-class.js';
import {
  DATE_FIELDS,
  DAY,
  DEFAULT_FIELDS,
  fromIsoCalendar,
  fromMicros,
  fromOrdinal,
  SECOND,
  TIME_FIELDS,
  withFields,
  type Fields,
} from '../time/calendar.js';
import { readIso, type Reading } from '../time/iso.js';
import { PYTZ_UTC } from '../time/pytz-zone.js';
import { strptime } from '../time/strptime.js';
import { fractionOf, nearest, TimeDelta } from '../time/time-delta.js';
import { TIME_PARAMETERS, TimeOfDay } from '../time/time-of-day.js';
import { zoneArgument, type Zone } from '../time/zone.js';

/** Past the year 9999, and within what JavaScript's dates can hold. */
const MAX_TIMESTAMP = 1e12;

type Members = Record<string, Value>;

/** What the clocks of a zone show now. With no zone, this machine's clock. */
export type Clock = (zone: Zone | null) => Reading;

const FIRST = fromOrdinal(1);
const LAST: Fields = { year: 9999, month: 12, day: 31, hour: 23, minute: 59, second: 59, microsecond: 999_999 };
const UNITS = {
  days: DAY,
  seconds: SECOND,
  microseconds: 1n,
  milliseconds: 1000n,
  minutes: 60n * SECOND,
  hours: 3600n * SECOND,
  weeks: 7n * DAY,
};

const naive = (fields: Fields): Reading => ({ fields, zone: null });
const dateTime = ({ fields, zone }: Reading): DateTime => new DateTime('datetime', fields, zone);

function instantOf(timestamp: Optional): bigint {
  const [top, bottom] = fractionOf(timestamp, 'The timestamp');
  if (Math.abs(Number(top / bottom)) > MAX_TIMESTAMP)
    fail('The timestamp is outside the years 1 to 9999.', 'Give it in seconds since 1970.');
  // Python scales the fraction as a float before it rounds.
  const [micros, unit] = fractionOf(new Float((Number(numberOf(timestamp)) % 1) * 1e6), 'The timestamp');
  return (top / bottom) * SECOND + nearest(micros, unit);
}

/** The class methods that `date` and `datetime` share. */
function calendarMembers(kind: 'date' | 'datetime', clock: Clock): Members {
  const make = ({ fields, zone }: Reading): DateTime => new DateTime(kind, fields, zone);
  return {
    min: make(naive(FIRST)),
    max: make(naive(LAST)),
    resolution: new TimeDelta(kind === 'date' ? DAY : 1n),
    today: fn('today', [], () => make(clock(null))),
    fromisoformat: fn('fromisoformat', ['text', '/'], (text) => make(readIso(kind, text))),
    fromordinal: fn('fromordinal', ['n', '/'], (days) => make(naive(fromOrdinal(intArgument(days, 'The ordinal'))))),
    fromtimestamp: fn('fromtimestamp', kind === 'date' ? ['timestamp'] : ['timestamp', 'tz?'], (timestamp, zone) =>
      make(DateTime.at(instantOf(timestamp), zoneArgument(zone))),
    ),
    fromisocalendar: fn('fromisocalendar', ['year', 'week', 'day'], (year, week, day) =>
      make(
        naive(
          fromIsoCalendar(intArgument(year, 'The year'), intArgument(week, 'The week'), intArgument(day, 'The day')),
        ),
      ),
    ),
  };
}

function dateTimeClass(clock: Clock): Value {
  const construct = fn('datetime', [...DATE_FIELDS, ...TIME_PARAMETERS], (...given) =>
    dateTime({ fields: withFields(FIRST, [...DATE_FIELDS, ...TIME_FIELDS], given), zone: zoneArgument(given[7]) }),
  );
  const members = {
    ...calendarMembers('datetime', clock),
    now: fn('now', ['tz?'], (zone) => dateTime(clock(zoneArgument(zone)))),
    utcnow: fn('utcnow', [], () => dateTime(naive(clock(PYTZ_UTC).fields))),
    utcfromtimestamp: fn('utcfromtimestamp', ['timestamp'], (time) => dateTime(naive(fromMicros(instantOf(time))))),
    strptime: fn('strptime', ['text', 'format', '/'], (text, format) =>
      dateTime(strptime(textArgument(text, 'The text for strptime()'), textArgument(format, 'The format'))),
    ),
    combine: fn('combine', ['date', 'time', 'tzinfo?'], (date, time, zone) => {
      if (!(date instanceof DateTime)) return failType('The first argument of combine()', 'a date', date);
      if (!(time instanceof TimeOfDay)) return failType('The second argument of combine()', 'a time', time);
      const { year, month, day } = date.fields;
      return dateTime({ fields: { ...time.fields, year, month, day }, zone: zoneArgument(zone, time.zone) });
    }),
  };
  return new PythonClass('datetime.datetime', construct, members, dateTime(naive(FIRST)));
}

function timeClass(): Value {
  const construct = fn(
    'time',
    TIME_PARAMETERS,
    (...given) => new TimeOfDay(withFields(DEFAULT_FIELDS, TIME_FIELDS, given), zoneArgument(given[4])),
  );
  const fromisoformat = fn('fromisoformat', ['text', '/'], (text) => {
    const { fields, zone } = readIso('time', text);
    return new TimeOfDay(fields, zone);
  });
  const members = { min: new TimeOfDay(FIRST), max: new TimeOfDay(LAST), resolution: new TimeDelta(1n), fromisoformat };
  return new PythonClass('datetime.time', construct, members, members.min);
}

function timeDeltaClass(): Value {
  const parameters = Object.keys(UNITS).map((name) => `${name}?`);
  const construct = fn('timedelta', parameters, (...given) => {
    let [top, bottom] = [0n, 1n];
    for (const [index, [name, unit]] of Object.entries(UNITS).entries()) {
      const [count, parts] = given[index] === undefined ? [0n, 1n] : fractionOf(given[index], `The number of ${name}`);
      [top, bottom] = [top * parts + count * unit * bottom, bottom * parts];
    }
    return new TimeDelta(nearest(top, bottom));
  });
  const members = {
    min: new TimeDelta(-999_999_999n * DAY),
    max: new TimeDelta(1_000_000_000n * DAY - 1n),
    resolution: new TimeDelta(1n),
  };
  return new PythonClass('datetime.timedelta', construct, members, members.min);
}

/** `modules.datetime`, which in dbt has these five classes and no `timezone`. */
export function datetimeModule(clock: Clock): Value {
  const date = fn('date', DATE_FIELDS, (...given) => new DateTime('date', withFields(FIRST, DATE_FIELDS, given)));
  const tzinfo = fn('tzinfo', [], () => fail('A bare tzinfo has no offset.', 'Use modules.pytz.timezone(name).'));
  return Module.of('modules.datetime', {
    date: new PythonClass('datetime.date', date, calendarMembers('date', clock), new DateTime('date', FIRST)),
    datetime: dateTimeClass(clock),
    time: timeClass(),
    timedelta: timeDeltaClass(),
    tzinfo: new PythonClass('datetime.tzinfo', tzinfo),
  });
}
