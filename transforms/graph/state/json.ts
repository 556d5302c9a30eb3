import type { Json } from '../../project/values/conversion.js';

/** Another program wrote these files, so anything may be missing. What is missing is null. */
export function at(json: Json | undefined, ...keys: string[]): Json {
  return keys.reduce<Json>(
    (holder, key) => (Object.hasOwn(mapping(holder), key) ? (mapping(holder)[key] ?? null) : null),
    json ?? null,
  );
}

export function mapping(json: Json | undefined): Readonly<Record<string, Json>> {
  return typeof json === 'object' && json !== null && !Array.isArray(json) ? (json as Record<string, Json>) : {};
}

export function list(json: Json): readonly Json[] {
  return Array.isArray(json) ? (json as Json[]) : [];
}

export function text(json: Json): string {
  return typeof json === 'string' ? json : '';
}

/** Line ends and the space around a text depend on how a file was saved and read, so they are no difference. */
export function same(a: Json, b: Json): boolean {
  if (a === b) return true;
  if (typeof a === 'string' && typeof b === 'string')
    return a.replace(/\r\n?/g, '\n').trim() === b.replace(/\r\n?/g, '\n').trim();
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  if (Array.isArray(a))
    return a.length === list(b).length && list(a).every((item, i) => same(item, list(b)[i] ?? null));
  return Object.keys({ ...mapping(a), ...mapping(b) }).every((key) => same(at(a, key), at(b, key)));
}
