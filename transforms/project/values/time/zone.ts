import { failType, fn, PyObject, repr, type Optional, type Value } from '../../../jinja/index.js';
import { floorDivide, pad, SECOND } from './calendar.js';
import { TimeDelta } from './time-delta.js';

/** Python's `tzinfo`. As in pytz, one object is one offset, and a place has an object for each of its offsets. */
export abstract class Zone extends PyObject {
  readonly typeName = 'tzinfo';
  /** Seconds ahead of UTC. */
  abstract readonly offset: number;

  abstract abbreviation(): string | null;

  /** How many seconds of the offset are daylight saving. */
  abstract saving(): number | null;

  /** The zone as it is at an instant, given in microseconds since 1970. */
  abstract at(instant: bigint): Zone;
}

/** The methods by which a zone, a time or a datetime tells of its offset. */
export const ZONE_FACTS = new Map<string, (zone: Zone | null) => Value>([
  ['utcoffset', (zone) => zone && TimeDelta.ofSeconds(zone.offset)],
  ['tzname', (zone) => zone?.abbreviation() ?? null],
  [
    'dst',
    (zone) => {
      const saving = zone?.saving() ?? null;
      return saving === null ? null : TimeDelta.ofSeconds(saving);
    },
  ],
]);

export function offsetText(offset: number, separator: string): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? '-' : '+') + parts.map((part) => pad(part)).join(separator);
}

/** Python's `datetime.timezone`. */
export class FixedZone extends Zone {
  constructor(
    readonly offset: number,
    private readonly name?: string,
  ) {
    super();
  }

  abbreviation(): string {
    return this.name ?? `UTC${this.offset ? offsetText(this.offset, ':') : ''}`;
  }

  saving(): null {
    return null;
  }

  at(): Zone {
    return this;
  }

  override getAttr(name: string): Value | undefined {
    const fact = ZONE_FACTS.get(name);
    return fact && fn(name, ['dt'], () => fact(this));
  }

  override str(): string {
    return this.abbreviation();
  }

  override repr(): string {
    if (this.offset === 0 && this.name === undefined) return 'datetime.timezone.utc';
    const given = [TimeDelta.ofSeconds(this.offset), ...(this.name === undefined ? [] : [this.name])];
    return `datetime.timezone(${given.map(repr).join(', ')})`;
  }

  override equals(other: Value): boolean {
    return other instanceof FixedZone && other.offset === this.offset;
  }
}

/** `fallback` serves when the argument was left out. */
export function zoneArgument(value: Optional, fallback: Zone | null = null): Zone | null {
  if (value === undefined) return fallback;
  return value === null || value instanceof Zone ? value : failType('The time zone', 'a tzinfo or None', value);
}

/** This machine's offset at an instant, in seconds. */
export function localOffset(instant: bigint): number {
  return Math.round(0 - new Date(Number(floorDivide(instant, 1000n))).getTimezoneOffset() * 60);
}

/** The instant at which this machine's clock shows a time: the first of two, or as if a skipped hour had not been. */
export function localInstant(wall: bigint): bigint {
  const day = 86_400n * SECOND;
  const before = wall - BigInt(localOffset(wall - day)) * SECOND;
  const after = wall - BigInt(localOffset(wall + day)) * SECOND;
  return [before, after].find((instant) => instant + BigInt(localOffset(instant)) * SECOND === wall) ?? before;
}
