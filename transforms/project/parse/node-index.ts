import { TerraceError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { str } from '../../jinja/index.js';
import { displayName, isRefable, type Node } from '../manifest.js';
import type { Reference } from '../references.js';

function nameIn(reference: Reference): string {
  return reference.kind === 'source' ? `${reference.sourceName}.${reference.name}` : reference.name;
}

/** Finds the node that a `ref`, `source`, `metric` or `function` call means. */
export class NodeIndex {
  /** By the kind of call, then by name. */
  private readonly byName = new Map<string, Map<string, Node[]>>();

  constructor(
    nodes: Iterable<Node>,
    /** The packages to prefer, in order, for a call made in a package. */
    private readonly searchOrder: (fromPackage: string) => readonly string[],
  ) {
    for (const node of nodes) {
      const kind = isRefable(node) ? 'ref' : node.kind;
      const name = node.kind === 'source' ? displayName(node) : node.name;
      const names = this.byName.get(kind) ?? new Map<string, Node[]>();
      this.byName.set(kind, names.set(name, [...(names.get(name) ?? []), node]));
    }
  }

  find(reference: Reference, fromPackage: string): Node | undefined {
    const enabled = this.named(reference).filter(isEnabled);
    if (enabled.length < 2) return enabled[0];
    for (const packageName of this.searchOrder(fromPackage)) {
      const preferred = enabled.find((node) => node.packageName === packageName);
      if (preferred) return preferred;
    }
    return reference.kind === 'source' ? enabled[0] : undefined;
  }

  isDisabled(reference: Reference): boolean {
    const named = this.named(reference);
    return named.length > 0 && !named.some(isEnabled);
  }

  resolve(reference: Reference, fromPackage: string): Node {
    const node = this.find(reference, fromPackage);
    if (node) return node;
    const name = nameIn(reference);
    const what = reference.kind === 'ref' ? 'model, seed or snapshot' : reference.kind.replace('_', ' ');
    const [first] = this.named(reference);
    if (!first) throw this.missing(reference, what);
    if (this.isDisabled(reference)) {
      throw new TerraceError('project', `The ${first.kind} '${name}' is disabled.`, {
        remedy: 'Enable it, or disable what depends on it too.',
      });
    }
    throw new TerraceError('project', `More than one package has a ${what} named '${name}'.`, {
      remedy: `Name the package: ${reference.kind}('${first.packageName}', '${name}').`,
    });
  }

  private missing(reference: Reference, what: string): TerraceError {
    const name = nameIn(reference);
    const names = this.byName.get(reference.kind) ?? new Map<string, Node[]>();
    if (reference.kind === 'ref' && reference.version !== undefined && names.has(name)) {
      const versions = (names.get(name) ?? []).flatMap((node) => (node.kind === 'model' ? (node.version ?? []) : []));
      return new TerraceError('project', `'${name}' has no version ${str(reference.version)}.`, {
        remedy: versions.length > 0 ? `Use one of ${versions.map(str).join(', ')}.` : 'Leave the version out.',
      });
    }
    const where =
      reference.kind !== 'source' && reference.packageName ? ` in the package ${reference.packageName}` : '';
    const others = [...names.keys()].filter((other) => other !== name);
    return new TerraceError('project', `There is no ${what} named '${name}'${where}.`, {
      remedy: didYouMean(name, others) ?? `Check the name, or add the ${what}.`,
    });
  }

  private named(reference: Reference): readonly Node[] {
    const nodes = this.byName.get(reference.kind)?.get(nameIn(reference)) ?? [];
    if (reference.kind === 'source') return nodes;
    const { packageName, version } = reference;
    return nodes.filter((node) => {
      if (packageName !== undefined && node.packageName !== packageName) return false;
      if (node.kind !== 'model' || node.version === undefined) return version === undefined;
      return str(node.version) === str(version ?? node.latestVersion ?? null);
    });
  }
}

export function isEnabled(node: Node): boolean {
  return node.config.flag('enabled') !== false;
}
