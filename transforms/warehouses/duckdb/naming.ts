import { dottedName, QUOTE_ALL } from '../names.js';
import type { RelationName } from '../warehouse.js';
import { quote } from './quoting.js';

export function relation(name: RelationName): string {
  return dottedName(name, quote);
}

export function temporary(identifier: string): RelationName {
  return { database: '', schema: '', identifier, quoting: QUOTE_ALL };
}
