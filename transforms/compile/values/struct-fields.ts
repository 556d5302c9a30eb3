import type { Column } from '../../warehouses/warehouse.js';

const TOKEN = /"(?:[^"]|"")*"|'(?:[^']|'')*'|[^]/g;
const FIELD = /^\s*(?:"((?:[^"]|"")*)"|(\S+))\s+(\S[^]*?)\s*$/;

/** The fields of a type such as `STRUCT(a INTEGER, "b c" DECIMAL(4,2))`. Any other type has none. */
export function structFields(type: string): Column[] {
  const fields = [''];
  let depth = 0;
  for (const token of /^struct\s*\(([^]*)\)$/i.exec(type)?.[1]?.match(TOKEN) ?? []) {
    depth += Number(token === '(') - Number(token === ')');
    fields.push(token === ',' && depth === 0 ? '' : (fields.pop() ?? '') + token);
  }
  return fields.flatMap((field) => {
    const [, quoted, bare = '', fieldType]: (string | undefined)[] = FIELD.exec(field) ?? [];
    return fieldType ? { name: quoted?.replaceAll('""', '"') ?? bare, type: fieldType } : [];
  });
}
