import { TerraceError } from './error.js';
import type { Location } from './location.js';

/** For a dbt feature that Terrace lacks: ignoring it would give a different result from dbt's. */
export function unsupported(feature: string, location?: Location, remedy = 'Remove it to go on.'): TerraceError {
  return new TerraceError('project', `Terrace does not support ${feature}.`, { location, remedy });
}
