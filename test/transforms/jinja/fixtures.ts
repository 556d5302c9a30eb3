import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

export interface Fixture {
  readonly topic: string;
  readonly template: string;
  /** Null when the template must fail. */
  readonly expected: string | null;
}

/** A case is two lines: the template, with ⏎ for a line break, then `=>` and the output as JSON. */
export function loadFixtures(): Fixture[] {
  const folder = path.join(import.meta.dirname, 'fixtures');
  return readdirSync(folder).flatMap((file) =>
    Array.from(readFileSync(path.join(folder, file), 'utf8').matchAll(/^(.+)\n=> (.+)$/gm), (found) => ({
      topic: path.parse(file).name,
      template: found[1]!.replaceAll('⏎', '\n'),
      expected: JSON.parse(found[2]!) as string | null,
    })),
  );
}
