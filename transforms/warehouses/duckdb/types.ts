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

/** DuckDB has these names too, but for narrower types than those of BigQuery, in whose form a source is declared. */
const WIDER = new Map([
  ['int', 'BIGINT'],
  ['integer', 'BIGINT'],
  ['float', 'DOUBLE'],
  ['numeric', 'DECIMAL(38, 9)'],
  ['decimal', 'DECIMAL(38, 9)'],
]);

export function externalType(type: string): string {
  return WIDER.get(type.toLowerCase()) ?? translateType(type);
}

export function seedType(type: SeedType): string {
  if (type.kind === 'decimal') return `decimal(38, ${type.scale})`;
  return type.kind === 'float' ? 'double' : type.kind;
}
