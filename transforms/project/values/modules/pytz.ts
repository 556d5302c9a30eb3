import { unsupported } from '../../../diagnostics/unsupported.js';
import { fail, fn, intArgument, PyObject, repr, textArgument, type Value } from '../../../jinja/index.js';
import { Module } from '../module.js';
import { PYTZ_UTC, pytzZone, StaticZone } from '../time/pytz-zone.js';
import { ZoneData } from '../time/zone-data.js';

const LACKING = ['common_timezones', 'common_timezones_set', 'country_names', 'country_timezones'];

/** Intl can tell whether it knows a name, but lists only some of those it knows. */
class ZoneNames extends PyObject {
  readonly typeName = 'list of time zones';

  override contains(name: Value): boolean {
    return typeof name === 'string' && ZoneData.find(name)?.name === name;
  }

  override repr(): never {
    return this.iterate();
  }

  override iterate(): never {
    throw unsupported('listing modules.pytz.all_timezones', undefined, "Only 'name in all_timezones' works.");
  }
}

/** `modules.pytz`. */
export function pytzModule(): Value {
  const places = new Map<string, ZoneData>();
  const module = Module.of('modules.pytz', {
    utc: PYTZ_UTC,
    all_timezones: new ZoneNames(),
    all_timezones_set: new ZoneNames(),
    timezone: fn('timezone', ['zone'], (zone) => {
      const name = textArgument(zone, 'The name of the time zone');
      const data =
        places.get(name) ??
        ZoneData.find(name) ??
        fail(`There is no time zone named ${repr(name)}.`, "Use a name such as 'UTC' or 'America/New_York'.");
      places.set(name, data);
      return pytzZone(data);
    }),
    FixedOffset: fn('FixedOffset', ['offset'], (offset) => {
      const minutes = intArgument(offset, 'The offset in minutes');
      if (Math.abs(minutes) >= 1440) fail(`An offset of ${minutes} minutes is a day or more.`);
      return minutes === 0 ? PYTZ_UTC : new StaticZone(minutes * 60);
    }),
  });
  return new Module(module.typeName, (name) => {
    if (LACKING.includes(name)) throw unsupported(`modules.pytz.${name}`, undefined, 'Pass the names as a var.');
    return module.getAttr(name);
  });
}
