import { TerraceError } from '../../diagnostics/error.js';
import { Dict, repr, str, type Value } from '../../jinja/index.js';
import type { Setting } from '../settings/config.js';

export const PERIOD_SECONDS: Readonly<Record<string, number>> = { minute: 60, hour: 3600, day: 86_400 };

export interface Threshold {
  readonly count: number;
  readonly period: string;
}

export interface Freshness {
  readonly warnAfter?: Threshold | undefined;
  readonly errorAfter?: Threshold | undefined;
  /** This and the two below are SQL. */
  readonly filter?: string | undefined;
  readonly loadedAtField?: string | undefined;
  readonly loadedAtQuery?: string | undefined;
}

/** From the weakest setting to the strongest. A table's `freshness` adds to its source's, and null takes it away. */
export function readFreshness(settings: readonly Setting[]): Freshness {
  let found: Freshness = {};
  for (const setting of settings) {
    const { key, value } = setting;
    const text = value === null ? undefined : str(value);
    if (key === 'loaded_at_field') found = { ...found, loadedAtField: text, ...(text && { loadedAtQuery: undefined }) };
    if (key === 'loaded_at_query') found = { ...found, loadedAtQuery: text, ...(text && { loadedAtField: undefined }) };
    if (key !== 'freshness') continue;
    if (value === null) found = { ...found, warnAfter: undefined, errorAfter: undefined, filter: undefined };
    else if (!(value instanceof Dict)) throw invalid(setting, value);
    else {
      const filter = value.get('filter') ?? null;
      found = {
        ...found,
        ...(value.has('warn_after') && { warnAfter: threshold(setting, value.get('warn_after') ?? null) }),
        ...(value.has('error_after') && { errorAfter: threshold(setting, value.get('error_after') ?? null) }),
        ...(filter !== null && { filter: str(filter) }),
      };
    }
  }
  return found;
}

function threshold(setting: Setting, value: Value): Threshold | undefined {
  const [count = null, period = null] = value instanceof Dict ? [value.get('count'), value.get('period')] : [value];
  if (count === null || (period === null && value instanceof Dict)) return undefined;
  if (!/^\d+$/.test(str(count)) || !Object.hasOwn(PERIOD_SECONDS, str(period))) throw invalid(setting, value);
  return { count: Number(str(count)), period: str(period) };
}

function invalid({ at }: Setting, value: Value): TerraceError {
  return new TerraceError('project', `${repr(value)} is not a limit of freshness.`, {
    location: at,
    remedy: "Write, for example, 'warn_after: {count: 12, period: hour}'. A period is minute, hour or day.",
  });
}
