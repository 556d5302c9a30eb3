import { TerraceError } from '../diagnostics/error.js';

/** One selector, such as `2+tag:nightly+`. */
export interface Criterion {
  readonly text: string;
  readonly method: string;
  /** What follows the method after dots: `materialized` in `config.materialized:table`. */
  readonly methodArguments: readonly string[];
  readonly value: string;
  /** How many generations to add in each direction. */
  readonly parents: number;
  readonly children: number;
  /** `@`: the descendants, and everything that they need. */
  readonly withNeeds: boolean;
}

const CRITERION = /^(@)?(?:(\d*)\+)?(?:([\w.]+):)?(.*?)(?:\+(\d*))?$/s;

/** Spaces unite and commas intersect, so the result is a union of intersections. */
export function parseSelectors(selectors: readonly string[]): Criterion[][] {
  const terms = selectors.flatMap((selector) => selector.split(/\s+/)).filter(Boolean);
  return terms.map((term) => term.split(',').map(parseCriterion));
}

function parseCriterion(text: string): Criterion {
  const [, at, parents, named, value, children]: (string | undefined)[] = CRITERION.exec(text) ?? [];
  if (!value)
    throw invalid(text, 'it names nothing', 'Write a name, a path or method:value, with no space after a comma.');
  if (at && children !== undefined)
    throw invalid(text, '@ already includes the descendants', 'Remove the @ or the last +.');
  const [method = 'fqn', ...methodArguments] = (named ?? defaultMethod(value)).split('.');
  return { text, method, methodArguments, value, parents: depth(parents), children: depth(children), withNeeds: !!at };
}

function depth(digits: string | undefined): number {
  return digits === undefined ? 0 : digits === '' ? Infinity : Number(digits);
}

function defaultMethod(value: string): string {
  if (/[/\\]/.test(value)) return 'path';
  return /\.(sql|py|csv)$/i.test(value) ? 'file' : 'fqn';
}

export function invalid(text: string, reason: string, remedy: string): TerraceError {
  return new TerraceError('usage', `The selector '${text}' cannot be used: ${reason}.`, { remedy });
}
