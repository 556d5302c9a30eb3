import type { Value } from '../../../jinja/index.js';
import { DateTime } from '../date-time.js';
import { Module } from '../module.js';
import { fromMicros } from '../time/calendar.js';
import { datetimeModule, type Clock } from './datetime.js';
import { itertoolsModule } from './itertools.js';
import { pytzModule } from './pytz.js';
import { reModule } from './re.js';

const RUNNING: Clock = (zone) => DateTime.at(BigInt(Date.now()) * 1000n, zone);
/** It shows the same on every machine, whatever that machine's zone. */
const STOPPED: Clock = (zone) => (zone ? DateTime.at(0n, zone) : { fields: fromMicros(0n), zone });

/** dbt's `modules`. A command that starts at the epoch must be repeatable, so for it time stands still. */
export function modulesValue(startedAt: Date): Value {
  return Module.of('modules', {
    datetime: datetimeModule(startedAt.getTime() === 0 ? STOPPED : RUNNING),
    pytz: pytzModule(),
    re: reModule(),
    itertools: itertoolsModule(),
  });
}
