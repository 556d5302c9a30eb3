import { TerraceError } from '../../diagnostics/error.js';
import { formatDiagnostic } from '../../diagnostics/format.js';
import type { SourceText } from '../../diagnostics/location.js';
import type { Env } from '../../diagnostics/secrets.js';
import { readAssignments } from './dot-env-syntax.js';

const MAX_EXPANSION = 10_000_000;
const REFERENCE = /\$\{([^}:]{0,255})(?::-([^}]*))?\}/g;

/** A `.env` file fills in what the environment leaves unset. As in dbt, any value may hold `${NAME:-default}`. */
export function withDotEnv(env: Env, file: SourceText | undefined, warn: (message: string) => void): Env {
  if (!file) return env;
  const source = { ...file, confidential: true };
  const given = new Map(Object.entries(env).filter(([, value]) => value !== undefined));
  const read = new Map<string, string | undefined>();
  let expanded = 0;

  for (const { offset, name, value } of readAssignments(source.text)) {
    const location = { source, offset };
    const expand = (_written: string, wanted: string, fallback = ''): string => {
      const text = given.get(wanted) ?? (read.has(wanted) ? (read.get(wanted) ?? '') : fallback);
      if ((expanded += text.length) <= MAX_EXPANSION) return text;
      throw new TerraceError('project', 'The ${...} in this file come to more than 10,000,000 characters, the limit.', {
        location,
        remedy: 'Look for values that repeat each other.',
      });
    };
    if (value === undefined) {
      const remedy = 'Write NAME=value, with nothing but a comment after a closing quote.';
      warn(formatDiagnostic({ message: 'This line cannot be read, and sets no variable.', location, remedy }));
    }
    // Nothing after the last brace is a reference, and to look for one from each `${` there would be quadratic.
    const end = (value ?? '').lastIndexOf('}') + 1;
    if (name !== undefined) read.set(name, value && value.slice(0, end).replace(REFERENCE, expand) + value.slice(end));
  }
  return Object.fromEntries([...read, ...given].filter(([, value]) => value !== undefined));
}
