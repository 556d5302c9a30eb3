import { Dict, toList, type Value } from '../../../jinja/index.js';
import { textGrid } from './grid.js';
import { refusal } from './refusals.js';
import { NamedSequence } from './sequences.js';

/** What `group_by` gives: tables by key. */
export class TableSet extends NamedSequence {
  constructor(
    private readonly tables: Dict,
    private readonly keyName: Value,
  ) {
    super('TableSet', [...tables.values()], [...tables.keys()]);
  }

  override getAttr(name: string): Value | undefined {
    return name === 'key_name' ? this.keyName : (super.getAttr(name) ?? refusal(name));
  }

  override str(): string {
    const sizes = Array.from(this.tables.entries(), ([key, table]) => [key, toList(table).length]);
    return `${textGrid(['table', 'rows'], sizes, 20)}\n`;
  }
}

/** The positions at which each key occurs. */
export function groups(keys: readonly Value[]): Dict {
  const positions = new Dict();
  for (const [index, key] of keys.entries()) {
    const earlier = positions.get(key);
    if (Array.isArray(earlier)) earlier.push(index);
    else positions.set(key, [index]);
  }
  return positions;
}
