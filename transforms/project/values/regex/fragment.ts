/** Part of a pattern in JavaScript's syntax, with what is needed to know where that would not match as Python does. */
export interface Fragment {
  readonly source: string;
  /** The fewest and the most characters that it matches. */
  readonly least: number;
  readonly most: number;
  /** Whether it may try to match nothing before it tries to match something. */
  readonly reluctant: boolean;
  readonly groups: readonly number[];
  /** Those of its groups that take no part in some matches. */
  readonly optional: readonly number[];
}

export function plain(source: string, least: number, most = least): Fragment {
  return { source, least, most, reluctant: false, groups: [], optional: [] };
}

export function sequence(parts: readonly Fragment[]): Fragment {
  const least = parts.reduce((total, part) => total + part.least, 0);
  return {
    source: parts.map(({ source }) => source).join(''),
    least,
    most: parts.reduce((total, part) => total + part.most, 0),
    reluctant: least === 0 && parts.some(({ reluctant }) => reluctant),
    groups: parts.flatMap(({ groups }) => groups),
    optional: parts.flatMap(({ optional }) => optional),
  };
}

export function choice(options: readonly Fragment[]): Fragment {
  if (options.length === 1) return sequence(options);
  const groups = options.flatMap((option) => option.groups);
  return {
    source: options.map(({ source }) => source).join('|'),
    least: Math.min(...options.map(({ least }) => least)),
    most: Math.max(...options.map(({ most }) => most)),
    reluctant: options.some(({ least, reluctant }, index) => reluctant || (least === 0 && index < options.length - 1)),
    groups,
    optional: groups,
  };
}

export function repetition(body: Fragment, min: number, max: number, lazy: boolean): Fragment {
  const counted = `(?:${body.source}){${min},${max === Infinity ? '' : max}}${lazy ? '?' : ''}`;
  // JavaScript's `?` refuses a turn that matches nothing, where a choice takes it as Python does.
  const chosen = lazy ? `(?:|${body.source})` : `(?:${body.source}|)`;
  const least = body.least * min;
  return {
    source: min === 0 && max === 1 ? chosen : counted,
    least,
    most: body.most && max && body.most * max,
    reluctant: least === 0 && (lazy || body.reluctant),
    groups: body.groups,
    optional: min === 0 ? body.groups : body.optional,
  };
}
