import { fn, PyObject, textArgument, type Value } from '../../../jinja/index.js';
import { DEFAULT_FIELDS, SECOND, TIME_FIELDS, toMicros, withFields, type Fields } from './calendar.js';
import { isoTime, timeArguments } from './iso.js';
import { strftime } from './strftime.js';
import { ZONE_FACTS, zoneArgument, type Zone } from './zone.js';

export const TIME_PARAMETERS = [...TIME_FIELDS, 'tzinfo'].map((name) => `${name}?`);

/** Python's `time`. */
export class TimeOfDay extends PyObject {
  readonly typeName = 'time';
  readonly fields: Fields;
  /** A place has no offset without a date. */
  private readonly fixedZone: Zone | null;

  constructor(
    { hour, minute, second, microsecond }: Fields,
    readonly zone: Zone | null = null,
  ) {
    super();
    this.fields = { ...DEFAULT_FIELDS, hour, minute, second, microsecond };
    this.fixedZone = zone?.at(0n) === zone ? zone : null;
  }

  override getAttr(name: string): Value | undefined {
    const { fields, zone } = this;
    const field = TIME_FIELDS.find((candidate) => candidate === name);
    if (field) return fields[field];
    switch (name) {
      case 'tzinfo':
        return zone;
      case 'isoformat':
        return fn(name, ['timespec?'], (timespec) => isoTime(fields, this.fixedZone, timespec));
      case 'strftime':
        return fn(name, ['format'], (format) => this.format(textArgument(format, 'The format')));
      case 'replace':
        return fn(
          name,
          TIME_PARAMETERS,
          (...given) => new TimeOfDay(withFields(fields, TIME_FIELDS, given), zoneArgument(given[4], zone)),
        );
      default: {
        const fact = ZONE_FACTS.get(name);
        return fact && fn(name, [], () => fact(this.fixedZone));
      }
    }
  }

  override format(spec: string): string {
    return strftime(spec, this.fields, this.fixedZone);
  }

  override str(): string {
    return isoTime(this.fields, this.fixedZone);
  }

  override repr(): string {
    return `datetime.time(${timeArguments(this.fields, this.zone)})`;
  }

  override equals(other: Value): boolean {
    return this.compare(other) === 0;
  }

  override compare(other: Value): number | undefined {
    if (!(other instanceof TimeOfDay) || !other.fixedZone !== !this.fixedZone) return undefined;
    return Number(this.position() - other.position());
  }

  override hashKey(): string {
    return `time:${String(!this.fixedZone)}:${this.position()}`;
  }

  private position(): bigint {
    return toMicros(this.fields) - BigInt(this.fixedZone?.offset ?? 0) * SECOND;
  }
}
