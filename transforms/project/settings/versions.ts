import { str } from '../../jinja/index.js';
import type { YamlNode } from '../files/yaml-node.js';

/** dbt's syntax, which is not npm's: all three numbers, no `^` or `~`, and a prerelease may lack its hyphen. */
const SYNTAX = /^(>=|<=|>|<|=)?(\d+)\.(\d+)\.(\d+)(?:-?([\da-z-]+(?:\.[\da-z-]+)*))?(?:\+[\da-z.-]+)?$/i;

/** A version, or with an operator a bound on one. */
export interface Version {
  readonly text: string;
  readonly operator: string;
  readonly numbers: readonly string[];
  readonly prerelease: readonly string[] | undefined;
}

export function parseVersion(text: string): Version | undefined {
  const match = SYNTAX.exec(text);
  if (!match) return undefined;
  return { text, operator: match[1] ?? '=', numbers: match.slice(2, 5), prerelease: match[5]?.split('.') };
}

/** One bound, a list of them, or several with commas between. */
export function readRange(node: YamlNode): Version[] {
  return (Array.isArray(node.value) || !node.present ? node.items() : [node]).flatMap((item) =>
    str(item.value)
      .split(',')
      .map((text) => {
        const bound = parseVersion(text.trim());
        if (bound) return bound;
        const remedy = 'Give all three numbers, as in 1.2.0 or [">=1.2.0", "<2.0.0"].';
        throw item.error(`'${text}' is not a version or a bound on one.`, remedy);
      }),
  );
}

export function describeRange(range: readonly Version[]): string {
  return range.map(({ text }) => text).join(', ');
}

function compareParts(a: readonly string[], b: readonly string[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index];
    if (right === undefined) return 1;
    const [leftIsNumber, rightIsNumber] = [/^\d+$/.test(left), /^\d+$/.test(right)];
    if (leftIsNumber !== rightIsNumber) return leftIsNumber ? -1 : 1;
    const order = leftIsNumber ? Number(left) - Number(right) : Number(left > right) - Number(left < right);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export function compareVersions(a: Version, b: Version): number {
  const order = compareParts(a.numbers, b.numbers);
  if (order !== 0) return order;
  return a.prerelease && b.prerelease
    ? compareParts(a.prerelease, b.prerelease)
    : Number(!a.prerelease) - Number(!b.prerelease);
}

export function satisfies(version: Version, range: readonly Version[]): boolean {
  return range.every((bound) => {
    // `<2.0.0` shuts out the prereleases of 2.0.0 as well.
    const own = bound.operator === '<' && !bound.prerelease ? { ...version, prerelease: undefined } : version;
    const order = compareVersions(own, bound);
    return bound.operator.includes(order < 0 ? '<' : order > 0 ? '>' : '=');
  });
}
