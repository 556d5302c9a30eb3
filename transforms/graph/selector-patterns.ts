// What a selector's value matches. The documentation site runs this too, so it imports nothing of Node's.
import { didYouMean } from '../diagnostics/suggest.js';
import { invalid, type Criterion } from './selector-syntax.js';
import { wildcard } from './wildcards.js';

export { pathPattern, wildcard } from './wildcards.js';

interface Named {
  readonly kind: string;
  readonly name: string;
  readonly packageName: string;
  readonly fqn: readonly string[];
  readonly sourceName?: string | undefined;
  readonly version?: unknown;
}

type NameMatcher = (node: Named) => boolean;

/** How a model's version compares with the latest. */
export const AGES = ['old', 'latest', 'prerelease', 'none'];

/** A name, or the start of an fqn with or without its package. */
export function fqn({ value }: Criterion): NameMatcher {
  const wanted = value.split('.');
  const firstWild = wanted.findIndex((part) => /[*?[\]]/.test(part));
  const fixed = firstWild < 0 ? wanted : wanted.slice(0, firstWild);
  const rest = wildcard(wanted.slice(fixed.length).join('.'));
  const isName = wildcard(value);
  const matches = (parts: readonly string[]): boolean =>
    parts.length >= wanted.length &&
    fixed.every((part, index) => part === parts[index]) &&
    (firstWild < 0 || rest(parts.slice(fixed.length).join('.')));
  return (node) => {
    if (node.kind === 'source') return false;
    const isVersion =
      node.kind === 'model' &&
      node.version !== undefined &&
      node.fqn.slice(-2).join('_') === wanted.slice(-2).join('_');
    if (node.name === value || isName(node.name) || isVersion) return true;
    // Splitting is most of the cost, and most nodes lack the first part.
    if (!node.fqn.some((part) => part.includes(fixed[0] ?? ''))) return false;
    const parts = node.fqn.flatMap((part) => part.split('.'));
    return matches(parts) || matches(parts.slice(1));
  };
}

export function source({ text, value }: Criterion): NameMatcher {
  const parts = value.split('.');
  if (parts.length > 3)
    throw invalid(text, 'it has too many parts', 'Write source, source.table or package.source.table.');
  const patterns = (parts.length === 3 ? parts : ['*', ...parts]).map(wildcard);
  return (node) =>
    node.kind === 'source' &&
    [node.packageName, node.sourceName ?? '', node.name].every((name, i) => patterns[i]?.(name) ?? true);
}

/** `name` or `package.name`. */
export function packagedName({ text, value }: Criterion): (node: Named, shownName: string) => boolean {
  const parts = value.split('.');
  if (parts.length > 2) throw invalid(text, 'it has too many parts', 'Write name or package.name.');
  const [isName, isPackage] = parts.reverse().map(wildcard);
  return (node, shownName) =>
    [node.name, shownName].some((name) => isName?.(name)) && (isPackage?.(node.packageName) ?? true);
}

/** The paths that select a node: its file, the folders above that, and its property file. */
export function pathsOf(file: string, propertyFile: string | undefined): string[] {
  const parts = file.split('/');
  const holders = parts.map((_, index) => parts.slice(0, index + 1).join('/'));
  return ['.', ...holders, ...(propertyFile === undefined ? [] : [propertyFile])];
}

/** The result is given a way to read one of a node's configs, as JSON. */
export function configValue({ text, methodArguments, value }: Criterion): (read: (key: string) => unknown) => boolean {
  const [key, ...inner] = methodArguments;
  if (key === undefined) throw invalid(text, 'it names no config', 'Write, for example, config.materialized:table.');
  const matches = (found: unknown): boolean =>
    typeof found === 'boolean' || typeof found === 'number' || (key === 'severity' && typeof found === 'string')
      ? String(found).toLowerCase() === value.toLowerCase()
      : found === value;
  return (read) => {
    const found = inner.reduce(member, read(key));
    return matches(found) || (Array.isArray(found) && found.some(matches));
  };
}

function member(holder: unknown, key: string): unknown {
  const isMapping = typeof holder === 'object' && holder !== null && !Array.isArray(holder);
  return isMapping && Object.hasOwn(holder, key) ? (holder as Record<string, unknown>)[key] : undefined;
}

export function choice({ text, value }: Criterion, choices: readonly string[]): string {
  if (choices.includes(value)) return value;
  throw invalid(text, `'${value}' is unknown`, didYouMean(value, choices) ?? `Use one of ${choices.join(', ')}.`);
}
