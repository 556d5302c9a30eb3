import type { YAMLException } from 'js-yaml';
import { TerraceError } from '../../diagnostics/error.js';
import { positionOf, type Location, type SourceText } from '../../diagnostics/location.js';
import { LimitError } from '../../jinja/index.js';

export const MAX_DEPTH = 100;
export const QUOTE_REMEDY = 'Put quotes around a value that starts with {{.';

export function invalidYaml(location: Location, reason: string, remedy: string): TerraceError {
  return new TerraceError('syntax', `This is not valid YAML: ${reason}.`, { location, remedy });
}

export function pastLimit(location: Location, what: string, remedy: string): TerraceError {
  return new LimitError('syntax', `This YAML ${what}, which is the limit.`, { location, remedy });
}

export function tooDeep(location: Location): TerraceError {
  return pastLimit(location, `is nested more than ${MAX_DEPTH} deep`, 'Flatten it.');
}

/** By js-yaml's reason. Some of its reasons quote the text, which in a profile may be a password, so those are reworded. */
const FAULTS: readonly (readonly [RegExp, string | undefined, string])[] = [
  [/alias ".*:"$/, 'an alias runs into a colon', 'Put a space between an alias and its colon.'],
  [/alias/, 'an alias names no earlier anchor', 'Put quotes around a value that starts with *, or define the &anchor.'],
  [/^cannot resolve/, 'a value does not suit its tag', 'Correct the value, or remove the tag.'],
  [/\btag\b/i, 'a tag is unknown', 'Put quotes around a value that starts with !.'],
  [
    /missed comma/,
    undefined,
    "Inside brackets, put commas between items, and quotes around a '-' or text of several lines.",
  ],
  [/escape|hexadecimal/, undefined, "Use single quotes around text with backslashes, as in 'C:\\data'."],
  [/non-printable|valid JSON character|null byte/, 'it holds a control character', 'Remove the character.'],
];

export function explained(error: YAMLException, source: SourceText): TerraceError {
  const { reason, mark } = error as Partial<YAMLException> & { reason: string };
  const { text } = source;
  const at = (offset: number): Location => ({ source, offset: Math.max(0, Math.min(offset, text.trimEnd().length)) });
  // eslint-disable-next-line no-control-regex -- js-yaml reports one at the end of the value that holds it
  const control = /printable|null byte/.test(reason) ? text.search(/[\0-\x08\v\f\x0e-\x1f\x7f-\x84\x86-\x9f]/) : -1;
  const location = at(control < 0 ? (mark?.position ?? 0) : control);
  if (reason.includes('maxDepth')) return tooDeep(location);
  if (reason.includes('single document')) {
    const remedy = "Remove the '---' or '...' between them, or put each in a file of its own.";
    return invalidYaml(at(secondDocument(text)), 'it holds more than one document', remedy);
  }
  const known = FAULTS.find(([pattern]) => pattern.test(reason));
  if (known) return invalidYaml(location, known[1] ?? reason, known[2]);
  const { lineText } = positionOf(location);
  if (/^ *\t/.test(lineText)) return invalidYaml(location, reason, 'Indent with spaces, not tabs.');
  if (lineText.includes('\xa0'))
    return invalidYaml(location, reason, 'This line holds a non-breaking space. Type a plain space in its place.');
  return invalidYaml(location, reason, `Check the indentation and the quotes here. ${QUOTE_REMEDY}`);
}

function secondDocument(text: string): number {
  const marker = /^(?:---|\.\.\.)(?!\S)/gm;
  marker.lastIndex = text.search(/^ *[^\s#%]/m) + 1;
  return marker.exec(text)?.index ?? 0;
}
