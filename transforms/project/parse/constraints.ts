import { didYouMean } from '../../diagnostics/suggest.js';
import type { YamlNode } from '../files/yaml-node.js';
import { readReference, type Reference } from '../references.js';

const TYPES = ['not_null', 'unique', 'primary_key', 'foreign_key', 'check', 'custom'] as const;

export interface Constraint {
  readonly type: (typeof TYPES)[number];
  readonly name: string | undefined;
  /** SQL. */
  readonly expression: string | undefined;
  /** Empty for a column's own constraint. */
  readonly columns: readonly string[];
  readonly to: Reference | undefined;
  readonly toColumns: readonly string[];
  readonly at: YamlNode;
}

export function readConstraints(holder: YamlNode): Constraint[] {
  return holder
    .get('constraints')
    .items()
    .map((at) => {
      const written = at.required('type');
      const type = TYPES.find((known) => known === written);
      if (!type) {
        const remedy = didYouMean(written, TYPES) ?? `Use one of ${TYPES.join(', ')}.`;
        throw at.get('type').error(`'${written}' is not a kind of constraint.`, remedy);
      }
      const to = at.get('to').text();
      return {
        type,
        name: at.get('name').text(),
        expression: at.get('expression').text(),
        columns: at.get('columns').texts(),
        to: to === undefined ? undefined : readReference(to, at.get('to')),
        toColumns: at.get('to_columns').texts(),
        at,
      };
    });
}
