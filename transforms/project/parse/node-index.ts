import { TerraceError } from '../../diagnostics/error.js';
import { didYouMean } from '../../diagnostics/suggest.js';
import { displayName, type Node, type Reference } from '../manifest.js';

function nameIn(reference: Reference): string {
  return reference.kind === 'source' ? `${reference.sourceName}.${reference.name}` : reference.name;
}

/** Finds the node that a `ref` or `source` call means. */
export class NodeIndex {
  private readonly byName = { ref: new Map<string, Node[]>(), source: new Map<string, Node[]>() };

  constructor(
    nodes: Iterable<Node>,
    /** The packages to prefer, in order, for a call made in a package. */
    private readonly searchOrder: (fromPackage: string) => readonly string[],
  ) {
    for (const node of nodes) {
      if (node.kind === 'test' || node.kind === 'operation') continue;
      const names = this.byName[node.kind === 'source' ? 'source' : 'ref'];
      names.set(displayName(node), [...(names.get(displayName(node)) ?? []), node]);
    }
  }

  find(reference: Reference, fromPackage: string): Node | undefined {
    const enabled = this.named(reference).filter(isEnabled);
    if (enabled.length < 2) return enabled[0];
    for (const packageName of this.searchOrder(fromPackage)) {
      const preferred = enabled.find((node) => node.packageName === packageName);
      if (preferred) return preferred;
    }
    return undefined;
  }

  isDisabled(reference: Reference): boolean {
    const named = this.named(reference);
    return named.length > 0 && !named.some(isEnabled);
  }

  resolve(reference: Reference, fromPackage: string): Node {
    const node = this.find(reference, fromPackage);
    if (node) return node;
    const name = nameIn(reference);
    const what = reference.kind === 'source' ? 'source' : 'model or seed';
    const [first] = this.named(reference);
    if (!first) {
      const where = reference.kind === 'ref' && reference.packageName ? ` in the package ${reference.packageName}` : '';
      const others = [...this.byName[reference.kind].keys()].filter((other) => other !== name);
      throw new TerraceError('project', `There is no ${what} named '${name}'${where}.`, {
        remedy: didYouMean(name, others) ?? `Check the name, or add the ${what}.`,
      });
    }
    if (this.isDisabled(reference)) {
      throw new TerraceError('project', `The ${first.kind} '${name}' is disabled.`, {
        remedy: 'Enable it, or disable what depends on it too.',
      });
    }
    throw new TerraceError('project', `More than one package has a ${what} named '${name}'.`, {
      remedy:
        reference.kind === 'ref' ? `Name the package: ref('${first.packageName}', '${name}').` : 'Disable all but one.',
    });
  }

  private named(reference: Reference): readonly Node[] {
    const nodes = this.byName[reference.kind].get(nameIn(reference)) ?? [];
    if (reference.kind === 'source' || reference.packageName === undefined) return nodes;
    return nodes.filter((node) => node.packageName === reference.packageName);
  }
}

export function isEnabled(node: Node): boolean {
  return node.config.flag('enabled') !== false;
}
