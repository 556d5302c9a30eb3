import { fail, failType, fn, truthy, type Optional, type Value } from '../../../jinja/index.js';
import { DateTime } from '../date-time.js';
import { DAY, SECOND, toMicros } from './calendar.js';
import { TimeDelta } from './time-delta.js';
import type { ZoneData } from './zone-data.js';
import { Zone, ZONE_FACTS } from './zone.js';

/** pytz knows the changes of a 32-bit clock only: before them a place keeps local mean time, after them its last. */
const FIRST_CHANGE = -(2n ** 31n) * SECOND;
const LAST_CHANGE = 2_145_916_800n * SECOND;
const BEFORE_ZONES = -(10n ** 10n) * SECOND;

function dateTimeArgument(value: Optional, method: string, aware: boolean): DateTime {
  if (!(value instanceof DateTime) || value.typeName === 'date') {
    return failType(`The argument of ${method}()`, 'a datetime', value);
  }
  if ((value.zone !== null) === aware) return value;
  return aware
    ? fail(`${method}() needs a datetime that has a time zone.`, 'Give it one with localize().')
    : fail(`${method}() needs a datetime that has no time zone.`, 'To change its zone, use astimezone().');
}

abstract class PytzZone extends Zone {
  abstract readonly name: string | null;

  override getAttr(name: string): Value | undefined {
    if (name === 'zone') return this.name;
    if (name === 'normalize') {
      return fn(name, ['dt', 'is_dst?'], (moment) => DateTime.at(dateTimeArgument(moment, name, true).instant(), this));
    }
    if (name === 'localize') return fn(name, ['dt', 'is_dst?'], (moment, dst = false) => this.localize(moment, dst));
    const fact = ZONE_FACTS.get(name);
    return fact && fn(name, ['dt', 'is_dst?'], (moment = null, dst = null) => this.tell(fact, moment, dst));
  }

  override str(): string {
    return this.name ?? this.repr();
  }

  override equals(other: Value): boolean {
    return other instanceof PytzZone && other.repr() === this.repr();
  }

  override hashKey(): string {
    return this.repr();
  }

  protected abstract tell(fact: (zone: Zone | null) => Value, moment: Value, dst: Value): Value;

  protected localize(value: Optional, dst: Value): DateTime {
    const moment = dateTimeArgument(value, 'localize', false);
    const wall = toMicros(moment.fields);
    const [before, after] = [this.at(wall - DAY), this.at(wall + DAY)];
    const fitting = (before.offset === after.offset ? [before] : [before, after])
      .map(({ offset }) => ({ offset, zone: this.at(wall - BigInt(offset) * SECOND) }))
      .filter(({ offset, zone }) => zone.offset === offset);
    if (fitting.length !== 1 && dst === null) {
      const fault = fitting.length === 0 ? 'does not exist' : 'occurs twice';
      fail(`The time ${moment.str()} ${fault} in ${this.str()}.`, 'Pass is_dst=true or is_dst=false.');
    }
    const zone = truthy(dst) ? (fitting[0]?.zone ?? after) : (fitting.at(-1)?.zone ?? before);
    return new DateTime('datetime', moment.fields, zone);
  }
}

/** `pytz.utc`, `pytz.FixedOffset` and zones that never change. */
export class StaticZone extends PytzZone {
  constructor(
    readonly offset: number,
    readonly name: string | null = null,
    private readonly letters = name,
  ) {
    super();
  }

  abbreviation(): string | null {
    return this.letters;
  }

  saving(): number {
    return 0;
  }

  at(): Zone {
    return this;
  }

  override repr(): string {
    if (this.name === null) return `pytz.FixedOffset(${this.offset / 60})`;
    return this.name === 'UTC' ? '<UTC>' : `<StaticTzInfo '${this.name}'>`;
  }

  protected tell(fact: (zone: Zone) => Value): Value {
    return fact(this);
  }
}

export const PYTZ_UTC = new StaticZone(0, 'UTC');

class PlaceZone extends PytzZone {
  readonly name: string;
  readonly offset: number;

  constructor(
    private readonly data: ZoneData,
    private readonly instant: bigint,
  ) {
    super();
    this.name = data.name;
    this.offset = data.offset(instant);
  }

  abbreviation(): string {
    return this.instant === BEFORE_ZONES ? 'LMT' : this.data.abbreviation(this.instant);
  }

  saving(): number {
    return this.data.saving(this.instant);
  }

  at(instant: bigint): Zone {
    if (instant < FIRST_CHANGE) return new PlaceZone(this.data, BEFORE_ZONES);
    return new PlaceZone(this.data, instant > LAST_CHANGE ? LAST_CHANGE : instant);
  }

  override repr(): string {
    const offset = (this.offset > 0 ? '+' : '') + TimeDelta.ofSeconds(this.offset).str();
    return `<DstTzInfo '${this.name}' ${this.abbreviation()}${offset} ${this.saving() ? 'DST' : 'STD'}>`;
  }

  protected tell(fact: (zone: Zone | null) => Value, moment: Value, dst: Value): Value {
    if (moment === null) return fact === ZONE_FACTS.get('tzname') ? this.name : null;
    return fact(moment instanceof DateTime && moment.zone ? this : this.localize(moment, dst).zone);
  }
}

/** What `pytz.timezone` gives, which for a place is its local mean time until `localize` or `astimezone` is used. */
export function pytzZone(data: ZoneData): Zone {
  if (data.name === 'UTC') return PYTZ_UTC;
  if (!/^(Etc\/|GMT|UCT$|Greenwich$|Universal$|Zulu$)/i.test(data.name)) return new PlaceZone(data, BEFORE_ZONES);
  const offset = data.offset(0n);
  return new StaticZone(
    offset,
    data.name,
    offset ? data.abbreviation(0n) : /GMT|Green/i.test(data.name) ? 'GMT' : 'UTC',
  );
}
