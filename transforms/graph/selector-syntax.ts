import { TerraceError } from '../diagnostics/error.js';
import type { Location } from '../diagnostics/location.js';
import { didYouMean } from '../diagnostics/suggest.js';

const MODES = ['eager', 'cautious', 'buildable', 'empty'] as const;
export type IndirectMode = (typeof MODES)[number];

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
  /** Whether what it matches counts as named by the user. */
  readonly names?: boolean;
  /** Only selectors.yml gives these two. */
  readonly indirect?: IndirectMode | undefined;
  readonly at?: Location;
}

export interface Group {
  readonly operator: 'union' | 'intersection' | 'difference';
  readonly parts: readonly Spec[];
  /** Whether it is written as on the command line, where one part can bring the other parents of another's test. */
  readonly typed?: boolean;
  /** Set where an empty result deserves a warning. */
  readonly text?: string;
}

export type Spec = Criterion | Group;

const CRITERION = /^(@)?(?:(\d*)\+)?(?:([\w.]+):)?(.*?)(?:\+(\d*))?$/s;

/** Spaces unite and commas intersect, so the result is a union of intersections. */
export function parseSelectors(selectors: readonly string[], names = false): Group {
  const terms = selectors.flatMap((selector) => selector.split(/\s+/)).filter(Boolean);
  const parts = terms.map((text): Group => {
    const criteria = text.split(',').map((each) => ({ ...parseCriterion(each), names }));
    return { operator: 'intersection', parts: criteria, typed: true, text };
  });
  return { operator: 'union', parts, typed: true };
}

export function parseCriterion(text: string): Criterion {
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

export function indirectMode(text: string): IndirectMode {
  const mode = MODES.find((known) => known === text.toLowerCase());
  if (mode) return mode;
  const remedy = didYouMean(text, MODES) ?? `Use one of ${MODES.join(', ')}.`;
  throw new TerraceError('usage', `'${text}' is not a mode of indirect selection.`, { remedy });
}

export function invalid(text: string, reason: string, remedy: string): TerraceError {
  return new TerraceError('usage', `The selector '${text}' cannot be used: ${reason}.`, { remedy });
}
