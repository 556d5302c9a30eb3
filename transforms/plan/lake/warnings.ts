import type { TerraceError } from '../../diagnostics/error.js';
import type { FileSurvey } from './file-survey.js';

const HEADERS_NAMED = 3;

/** What may have been read otherwise than it was meant. A column is named once, and only if no file settles it. */
export function warningsOn(files: readonly FileSurvey[]): TerraceError[] {
  const verdicts = files.flatMap((file) => [...file.verdicts.values()]);
  const settled = new Set(
    verdicts
      .filter(({ showsPoint, facts }) => showsPoint === true || facts.kinds.has('text'))
      .map(({ column }) => column),
  );
  const warnings = files.flatMap(({ warning }) => warning ?? []).slice(0, HEADERS_NAMED);
  for (const { column, warning } of verdicts) {
    if (!warning || settled.has(column)) continue;
    warnings.push(warning);
    settled.add(column);
  }
  return warnings;
}
