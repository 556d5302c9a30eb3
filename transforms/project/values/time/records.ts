import { repr, Tuple, type Value } from '../../../jinja/index.js';
import { isoCalendar, ordinal, weekday, type Fields } from './calendar.js';
import type { Zone } from './zone.js';

class NamedTuple extends Tuple {
  constructor(
    override readonly typeName: string,
    private readonly members: Readonly<Record<string, Value>>,
  ) {
    super(Object.values(members));
  }

  override getAttr(name: string): Value | undefined {
    return Object.hasOwn(this.members, name) ? this.members[name] : undefined;
  }

  override reprInside(): string {
    const members = Object.entries(this.members).map(([name, value]) => `${name}=${repr(value)}`);
    return `${this.typeName}(${members.join(', ')})`;
  }
}

/** What `isocalendar()` gives. */
export function isoCalendarDate(fields: Fields): Tuple {
  const [year, week, day] = isoCalendar(fields);
  return new NamedTuple('datetime.IsoCalendarDate', { year, week, weekday: day });
}

/** What `timetuple()` gives. */
export function structTime({ year, month, day, hour, minute, second }: Fields, zone: Zone | null): Tuple {
  const days = ordinal(year, month, day);
  return new NamedTuple('time.struct_time', {
    tm_year: year,
    tm_mon: month,
    tm_mday: day,
    tm_hour: hour,
    tm_min: minute,
    tm_sec: second,
    tm_wday: weekday(days),
    tm_yday: days - ordinal(year, 1, 0),
    tm_isdst: Math.sign(zone?.saving() ?? -1),
  });
}
