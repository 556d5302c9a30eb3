import { TerraceError } from '../diagnostics/error.js';
import type { Location } from '../diagnostics/location.js';
import { str } from '../jinja/index.js';
import { YamlNode } from '../project/files/yaml-node.js';
import type { TimeRange } from '../warehouses/dialect.js';

export const GRAINS = ['day', 'hour', 'month', 'year'] as const;
export type Grain = (typeof GRAINS)[number];

/** A time with no zone is in UTC. */
export function readTime(text: string, what: string, location?: Location): Date {
  const match: (string | undefined)[] | null =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::[\d.]+)?)(Z|[-+]\d\d:\d\d)?)?$/.exec(text.trim());
  const time = new Date(match ? `${match[1] ?? ''}T${match[2] ?? '00:00'}${match[3] ?? 'Z'}` : NaN);
  if (!Number.isNaN(time.getTime())) return time;
  throw new TerraceError('usage', `${what} is '${text}', which is not a time.`, {
    location,
    remedy: "Write, for example, 2024-01-31 or '2024-01-31 06:00:00'.",
  });
}

function partsOf(time: Date): number[] {
  return [time.getUTCFullYear(), time.getUTCMonth(), time.getUTCDate(), time.getUTCHours()];
}

const POSITION: Record<Grain, number> = { year: 0, month: 1, day: 2, hour: 3 };

/** The start of the period that is `periods` after the one which holds `time`. */
export function periodStart(time: Date, grain: Grain, periods = 0): Date {
  const [year = 0, month = 0, day = 1, hour = 0] = partsOf(time)
    .slice(0, POSITION[grain] + 1)
    .map((part, position) => (position === POSITION[grain] ? part + periods : part));
  return new Date(Date.UTC(year, month, day, hour));
}

/** `--sample`: `3 days`, or `{start: ..., end: ...}`. */
export function readSample(text: string, now: Date): TimeRange {
  const [, count, unit] = /^\s*(\d+)\s+(hour|day|month|year)s?\s*$/i.exec(text) ?? [];
  const grain = GRAINS.find((known) => known === unit?.toLowerCase());
  if (grain) {
    const into = now.getTime() - periodStart(now, grain).getTime();
    return { start: new Date(periodStart(now, grain, -Number(count)).getTime() + into), end: now };
  }
  if (!text.includes('{')) {
    throw new TerraceError('usage', `'${text}' is not a sample.`, {
      remedy: "Write '3 days', or '{start: 2024-01-01, end: 2024-01-08}'.",
    });
  }
  const range = YamlNode.parse({ path: '--sample', text });
  const bound = (key: string): Date => readTime(str(range.get(key).value), `The sample's ${key}`);
  return { start: bound('start'), end: bound('end') };
}
