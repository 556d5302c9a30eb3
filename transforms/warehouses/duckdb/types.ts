import type { SeedType } from '../dialect.js';

/** Names from other warehouses that DuckDB lacks, so that one source declaration serves several. */
const ALIASES = new Map([
  ['string', 'TEXT'],
  ['float64', 'DOUBLE'],
  ['bytes', 'BLOB'],
]);

export function translateType(type: string): string {
  return ALIASES.get(type.toLowerCase()) ?? type;
}

export function seedType(type: SeedType): string {
  if (type.kind === 'decimal') return `decimal(38, ${type.scale})`;
  return type.kind === 'float' ? 'double' : type.kind;
}
