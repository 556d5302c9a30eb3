import type { Value } from '../../jinja/index.js';
import { dictOf } from '../../project/values/conversion.js';
import { DateTime } from '../../project/values/date-time.js';
import type { TimeRange } from '../../warehouses/dialect.js';

/** `model.batch`. */
export function batchValue(id: string, { start, end }: TimeRange): Value {
  const time = (date: Date): Value => DateTime.parse(date.toISOString()) ?? null;
  return dictOf({ id, event_time_start: time(start), event_time_end: time(end) });
}
