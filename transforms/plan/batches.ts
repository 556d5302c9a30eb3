import { TerraceError } from '../diagnostics/error.js';
import { str } from '../jinja/index.js';
import type { Config } from '../project/settings/config.js';
import type { TimeRange } from '../warehouses/dialect.js';
import { GRAINS, periodStart, readTime, type Grain } from './times.js';

/** Which batches a command asks for. */
export interface BatchRequest {
  /**
   * With `eventTimeEnd`, the times for which microbatch models are built.
   * @default - from a model's `begin` or, once it has a table, from its `lookback`
   */
  readonly eventTimeStart?: string | undefined;
  /** @default - now */
  readonly eventTimeEnd?: string | undefined;
}

export interface Batching {
  readonly eventTime: string;
  readonly grain: Grain;
  /** For when the model has no table yet, and for when it has. */
  readonly first: TimeRange;
  readonly later: TimeRange;
  /** A retry's batches, which take the place of both. */
  readonly only?: readonly TimeRange[] | undefined;
}

export function batchingOf(config: Config, { eventTimeStart, eventTimeEnd }: BatchRequest, now: Date): Batching {
  const missing = ['event_time', 'begin', 'batch_size'].find((key) => config.get(key) === null);
  if (missing)
    throw config.error(
      'incremental_strategy',
      `A microbatch model needs '${missing}'.`,
      'Set event_time, begin and batch_size.',
    );
  const grain = config.oneOf('batch_size', GRAINS);
  const lookback = config.get('lookback') ?? 1;
  if (typeof lookback !== 'number' || lookback < 0)
    throw config.error('lookback', "'lookback' must be a whole number.", 'Write, for example, 3.');
  const begin = readTime(str(config.get('begin')), "'begin'", config.locate('begin'));

  const asked = requestedRange({ eventTimeStart, eventTimeEnd });
  const last = asked?.end ?? now;
  const end = periodStart(last, grain, Number(periodStart(last, grain) < last));
  const from = (start: Date): TimeRange => ({ start: periodStart(asked?.start ?? start, grain), end });
  return {
    eventTime: config.text('event_time') ?? '',
    grain,
    first: from(begin),
    later: from(periodStart(end, grain, -lookback - 1)),
  };
}

export function requestedRange({ eventTimeStart, eventTimeEnd }: BatchRequest): TimeRange | undefined {
  if (eventTimeStart === undefined && eventTimeEnd === undefined) return undefined;
  const range = eventTimeStart &&
    eventTimeEnd && {
      start: readTime(eventTimeStart, '--event-time-start'),
      end: readTime(eventTimeEnd, '--event-time-end'),
    };
  if (range && range.start < range.end) return range;
  throw new TerraceError('usage', '--event-time-start and --event-time-end go together.', {
    remedy: 'Give both, with the start before the end.',
  });
}

/** There is always one, so that a model whose `begin` is still to come gets its table. */
export function batchesIn({ start, end }: TimeRange, grain: Grain): TimeRange[] {
  const batches: TimeRange[] = [];
  for (let from = start; from < end || batches.length === 0; from = periodStart(from, grain, 1)) {
    batches.push({ start: from, end: periodStart(from, grain, 1) });
  }
  return batches;
}

/** As dbt prints `model.batch.id`. */
export function batchId({ start }: TimeRange, grain: Grain): string {
  return start.toISOString().replace(/[-:]/g, '').slice(0, { year: 4, month: 6, day: 8, hour: 11 }[grain]);
}

export function batchBounds({ start, end }: TimeRange): [string, string] {
  return [start.toISOString(), end.toISOString()];
}
