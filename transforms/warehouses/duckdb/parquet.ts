import type { ExternalTable } from '../external-table.js';
import type { ParquetFindings } from '../local-lake.js';
import { fileList } from './external-table.js';
import { literal, quote } from './quoting.js';
import { externalType, valueType } from './types.js';

export type Ask = (sql: string) => Promise<string[][]>;

interface StoredColumn {
  readonly file: string;
  readonly name: string;
  readonly type: string;
}

/** Reads the files' footers, and the values of only those columns that a change of type could alter. */
export async function inspectParquet(
  ask: Ask,
  table: ExternalTable,
  files: readonly string[],
): Promise<ParquetFindings> {
  const stored = await storedColumns(ask, files);
  const declared = table.columns.filter(({ name }) => !table.partitions.some((each) => each.name === name));
  const lacking = new Map<string, string[]>();
  for (const { name } of declared) {
    const holders = new Set(stored.get(name.toLowerCase())?.map(({ file }) => file));
    const without = files.filter((file) => !holders.has(file) && !(table.hivePartitioned && file.includes(`${name}=`)));
    for (const file of without) lacking.set(file, [...(lacking.get(file) ?? []), name]);
  }
  for (const [key, columns] of stored) {
    const wanted = declared.find(({ name }) => name.toLowerCase() === key);
    if (!wanted && declared.length > 0) continue;
    const changed = await changedValue(ask, columns, wanted && externalType(wanted.type));
    if (changed) return { lacking, changed };
  }
  return { lacking };
}

/** By name in lower case. A footer lists the fields of a nested column right after it. */
async function storedColumns(ask: Ask, files: readonly string[]): Promise<Map<string, StoredColumn[]>> {
  const rows = await ask(
    `select file_name, name, coalesce(duckdb_type, '') as type, coalesce(num_children, 0) as children
     from parquet_schema(${fileList(files)})`,
  );
  const columns = new Map<string, StoredColumn[]>();
  let [current, nested] = ['', 0];
  for (const [file = '', name = '', type = '', children] of rows) {
    if (file !== current) [current, nested] = [file, 0];
    else if (nested > 0) nested += Number(children) - 1;
    else {
      nested = Number(children);
      const namesakes = columns.get(name.toLowerCase()) ?? [];
      namesakes.push({ file, name, type });
      columns.set(name.toLowerCase(), namesakes);
    }
  }
  return columns;
}

/** DuckDB first brings the files' types to a common one, and then casts that to the declared one. Either can round. */
async function changedValue(
  ask: Ask,
  columns: readonly StoredColumn[],
  declared: string | undefined,
): Promise<ParquetFindings['changed']> {
  const types = [...new Set(columns.map(({ type }) => type))];
  const common = types.includes('DOUBLE') ? 'DOUBLE' : types.find((type) => type === 'FLOAT');
  for (const type of types) {
    const own = columns.filter((column) => column.type === type);
    const column = own[0]?.name ?? '';
    for (const target of [valueType(type).kind === 'float' ? undefined : common, declared]) {
      const test = target && lossTest(quote(column), type, target);
      if (!test) continue;
      const [[file, value = ''] = []] = await ask(
        `select terrace_file, ${quote(column)}::text as value
         from read_parquet(${fileList(own.map((each) => each.file))}, union_by_name = true, hive_partitioning = false,
                           filename = 'terrace_file')
         where ${test} limit 1`,
      );
      if (file !== undefined) return { file, column, value, type: target };
    }
  }
  return undefined;
}

/** A condition that holds for a value which the cast would round. Undefined if it can round none. */
function lossTest(column: string, stored: string, target: string): string | undefined {
  const [from, to] = [valueType(stored), valueType(target)];
  const differs = `try_cast(try_cast(${column} as ${target}) as ${stored}) <> ${column}`;
  if (to.kind === 'float') {
    const asPrinted = `try_cast(try_cast(${column} as ${target})::text as ${stored}) <> ${column}`;
    return from.kind === 'integer' ? differs : from.kind === 'decimal' ? asPrinted : undefined;
  }
  if (to.kind !== 'integer' && to.kind !== 'decimal') return undefined;
  const scale = to.kind === 'decimal' ? to.scale : 0;
  if (from.kind === 'decimal') return from.scale > scale ? differs : undefined;
  if (from.kind === 'text') return `regexp_matches(${column}, ${literal(`[.][0-9]{${scale}}[0-9]*[1-9]`)})`;
  if (from.kind !== 'float') return undefined;
  // A float that takes all its digits to print, as 0.1 + 0.2 does, was never an exact amount.
  const isAmount = `length(${column}::text) <= ${stored === 'FLOAT' ? 7 : 16}`;
  return to.kind === 'integer' ? differs : `${isAmount} and ${differs}`;
}
