import { TerraceError } from '../../diagnostics/error.js';
import type { SourceText } from '../../diagnostics/location.js';
import type { Span } from '../../jinja/index.js';

const ENDS_IN_DASH = /^([ ?:-]*)(?<![^ ])-(?:[ \t]+#.*|[ \t]*)$/;
const MAY_HAVE_ONE = /-(?:[ \t]+#|[ \t]*\n)/;

/**
 * When a list ends in an empty item and the list around it goes on, js-yaml puts the outer list's next item in the inner
 * one. `scalars` are the stretches that it read as text, in order, and `end` is how far it got.
 */
export function refuseStrayDash(source: SourceText, scalars: readonly Span[], end: number): void {
  if (!MAY_HAVE_ONE.test(source.text)) return;
  let dash: { offset: number; column: number } | undefined;
  let next = 0;
  for (const { 0: line, index } of source.text.matchAll(/^(?![ \t]*(?:#|$)).+/gm)) {
    if (index > end) return;
    if (dash && /^ *-(?!\S)/.test(line) && line.indexOf('-') < dash.column) {
      const { offset } = dash;
      while ((scalars[next]?.end ?? Infinity) <= offset) next++;
      if ((scalars[next]?.start ?? Infinity) > offset)
        throw new TerraceError('syntax', 'This list ends in an empty item.', {
          location: { source, offset },
          remedy: "Remove the '-', or write '- null'.",
        });
    }
    const column = ENDS_IN_DASH.exec(line)?.[1]?.length;
    dash = column === undefined ? undefined : { offset: index + column, column };
  }
}
