import { fn, operate, PyObject, textArgument, type Value } from '../../jinja/index.js';
import { integer } from './integer.js';
import {
  DATE_FIELDS,
  DAY,
  faultOf,
  floorDivide,
  fromMicros,
  MIDNIGHT,
  ordinal,
  SECOND,
  TIME_FIELDS,
  toMicros,
  weekday,
  withFields,
  type Fields,
} from './time/calendar.js';
import { isoDate, isoTime, microsecondsOf, readOffset, timeArguments } from './time/iso.js';
import { isoCalendarDate, structTime } from './time/records.js';
import { strftime } from './time/strftime.js';
import { TimeDelta } from './time/time-delta.js';
import { TIME_PARAMETERS, TimeOfDay } from './time/time-of-day.js';
import { ZoneData } from './time/zone-data.js';
import { FixedZone, localInstant, localOffset, ZONE_FACTS, zoneArgument, type Zone } from './time/zone.js';

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d):(\d\d)(?:\.(\d+))? ?(Z|[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;

function localZone(instant: bigint): Zone {
  const place = ZoneData.find(new Intl.DateTimeFormat().resolvedOptions().timeZone);
  return new FixedZone(localOffset(instant), place?.abbreviation(instant));
}

/** Python's `date` and `datetime`, as `modules.datetime`, YAML files, query results and `run_started_at` hold them. */
export class DateTime extends PyObject {
  readonly fields: Fields;

  constructor(
    readonly typeName: 'date' | 'datetime',
    fields: Fields,
    readonly zone: Zone | null = null,
  ) {
    super();
    this.fields = typeName === 'date' ? { ...fields, ...MIDNIGHT } : fields;
  }

  /** Reads ISO 8601. A day or time that does not exist gives undefined. */
  static parse(text: string): DateTime | undefined {
    const match: (string | undefined)[] | null = ISO.exec(text);
    if (!match) return undefined;
    const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = match.slice(1, 7).map((n) => +(n ?? 0));
    const fields = { year, month, day, hour, minute, second, microsecond: microsecondsOf(match[7]) };
    if (faultOf(fields)) return undefined;
    return new DateTime(match[4] ? 'datetime' : 'date', fields, match[8] ? readOffset(match[8]) : null);
  }

  /** What the clocks of a zone show at an instant. With no zone, this machine's clock. */
  static at(instant: bigint, zone: Zone | null): DateTime {
    const current = zone?.at(instant) ?? null;
    const offset = current?.offset ?? localOffset(instant);
    return new DateTime('datetime', fromMicros(instant + BigInt(offset) * SECOND), current);
  }

  /** Microseconds since 1970. A time with no zone is read on this machine's clock. */
  instant(): bigint {
    return this.zone ? this.position() : localInstant(this.position());
  }

  isoformat(separator = 'T', timespec?: Value): string {
    const date = isoDate(this.fields);
    return this.typeName === 'date' ? date : date + separator + isoTime(this.fields, this.zone, timespec);
  }

  override format(spec: string): string {
    return strftime(spec, this.fields, this.zone);
  }

  override str(): string {
    return this.isoformat(' ');
  }

  override repr(): string {
    const time = this.typeName === 'date' ? [] : [timeArguments(this.fields, this.zone)];
    return `datetime.${this.typeName}(${[...DATE_FIELDS.map((name) => this.fields[name]), ...time].join(', ')})`;
  }

  override getAttr(name: string): Value | undefined {
    const own = this.typeName === 'datetime' ? this.timeAttribute(name) : undefined;
    return own === undefined ? this.dateAttribute(name) : own;
  }

  override equals(other: Value): boolean {
    return this.compare(other) === 0;
  }

  override compare(other: Value): number | undefined {
    return this.isLike(other) ? Number(this.position() - other.position()) : undefined;
  }

  override hashKey(): string {
    return `${this.typeName}:${String(!this.zone)}:${this.position()}`;
  }

  override operate(operator: string, other: Value, reversed: boolean): Value | undefined {
    if (operator !== '+' && (operator !== '-' || reversed)) return undefined;
    if (operator === '-' && this.isLike(other)) return new TimeDelta(this.position() - other.position());
    if (!(other instanceof TimeDelta)) return undefined;
    const step = this.typeName === 'date' ? floorDivide(other.micros, DAY) * DAY : other.micros;
    return new DateTime(
      this.typeName,
      fromMicros(toMicros(this.fields) + (operator === '+' ? step : -step)),
      this.zone,
    );
  }

  /** Python neither orders nor subtracts a date and a datetime, or a time with a zone and one without. */
  private isLike(other: Value): other is DateTime {
    return other instanceof DateTime && other.typeName === this.typeName && !other.zone === !this.zone;
  }

  private position(): bigint {
    return toMicros(this.fields) - BigInt(this.zone?.offset ?? 0) * SECOND;
  }

  private dateAttribute(name: string): Value | undefined {
    const { fields } = this;
    const days = ordinal(fields.year, fields.month, fields.day);
    switch (name) {
      case 'year':
      case 'month':
      case 'day':
        return fields[name];
      case 'strftime':
        return fn(name, ['format'], (format) => this.format(textArgument(format, 'The format')));
      case 'isoformat':
        return fn(name, [], () => this.isoformat());
      case 'ctime':
        return fn(name, [], () => this.format('%a %b %e %T %4Y'));
      case 'toordinal':
        return fn(name, [], () => days);
      case 'weekday':
      case 'isoweekday':
        return fn(name, [], () => weekday(days) + Number(name === 'isoweekday'));
      case 'isocalendar':
        return fn(name, [], () => isoCalendarDate(fields));
      case 'timetuple':
        return fn(name, [], () => structTime(fields, this.zone));
      case 'replace':
        return fn(
          name,
          ['year?', 'month?', 'day?'],
          (...given) => new DateTime('date', withFields(fields, DATE_FIELDS, given)),
        );
      default:
        return undefined;
    }
  }

  private timeAttribute(name: string): Value | undefined {
    const { fields, zone } = this;
    const field = TIME_FIELDS.find((candidate) => candidate === name);
    if (field) return fields[field];
    switch (name) {
      case 'tzinfo':
        return zone;
      case 'date':
        return fn(name, [], () => new DateTime('date', fields));
      case 'time':
      case 'timetz':
        return fn(name, [], () => new TimeOfDay(fields, name === 'time' ? null : zone));
      case 'isoformat':
        return fn(name, ['sep?', 'timespec?'], (separator = 'T', timespec) =>
          this.isoformat(textArgument(separator, 'The separator'), timespec),
        );
      case 'timestamp':
        return fn(name, [], () => operate('/', integer(this.instant()), 1e6));
      case 'astimezone':
        return fn(name, ['tz?'], (target) => {
          const instant = this.instant();
          return DateTime.at(instant, zoneArgument(target) ?? localZone(instant));
        });
      case 'replace':
        return fn(name, ['year?', 'month?', 'day?', ...TIME_PARAMETERS], (...given) => {
          const changed = withFields(fields, [...DATE_FIELDS, ...TIME_FIELDS], given);
          return new DateTime('datetime', changed, zoneArgument(given[7], zone));
        });
      default: {
        const fact = ZONE_FACTS.get(name);
        return fact && fn(name, [], () => fact(zone));
      }
    }
  }
}
