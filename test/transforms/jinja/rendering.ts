import { TerraceError } from '../../../transforms/diagnostics/error.js';
import { Environment, literalEval, runSync, type Globals, type Value } from '../../../transforms/jinja/index.js';

/** The globals of fixtures and generated templates, as Python literals so that the oracle can read them too. */
export const GLOBAL_LITERALS = {
  word: "'global'",
  numbers: '[4, 0, 7]',
  mapping: "{'a': 1, 'size': [2]}",
  rows: `[{'name': 'b', 'size': 2, 'tags': ['x'], 'kind': 'K'}, {'name': 'A', 'size': 2, 'tags': ['y', 'z']},
          {'name': 'a', 'size': 0, 'tags': [], 'kind': 'k'}]`,
};

export const environment = new Environment();

export function globalsOf(values: Record<string, Value>, permissive = false): Globals {
  const byName = new Map(Object.entries(values));
  return { lookup: (name) => byName.get(name), permissive };
}

export function compile(text: string) {
  return environment.template({ path: 'model.sql', text });
}

export function render(text: string, values: Record<string, Value> = {}): string {
  return runSync(compile(text).render(globalsOf(values)));
}

/** The output, or null for a located TerraceError. Any other failure is thrown. */
export function outcome(text: string): string | null {
  const values = Object.entries(GLOBAL_LITERALS).map(([name, literal]) => [name, literalEval(literal)]);
  try {
    return render(text, Object.fromEntries(values));
  } catch (error) {
    if (error instanceof TerraceError && error.location) return null;
    throw new Error(`No located error for ${text}`, { cause: error });
  }
}

export function errorOf(action: () => unknown): TerraceError {
  try {
    action();
  } catch (error) {
    if (error instanceof TerraceError) return error;
    throw error;
  }
  throw new Error('Nothing failed.');
}
