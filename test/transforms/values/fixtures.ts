import { readFileSync } from 'node:fs';
import path from 'node:path';

/** Each case is an expression on a line that starts with `> `, and below it what dbt prints, or `(error)`. */
export function fixtures(name: string) {
  const text = readFileSync(path.join(import.meta.dirname, 'fixtures', `${name}.txt`), 'utf8');
  return text
    .split(/^> /m)
    .slice(1)
    .map((block) => {
      const [expression, ...lines] = block.split('\n');
      return { expression: expression!, expected: lines.join('\n').trim() };
    });
}

export const shown = (output: string | null | undefined) => (output === null ? '(error)' : output?.trim());
