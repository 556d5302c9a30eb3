import { Dict, repr, str, type Value } from '../../jinja/index.js';
import type { FileExport } from '../../warehouses/dialect.js';

/** The config of dbt-duckdb's `external` materialization. */
export function fileExportOf(config: { get(key: string): Value | undefined }): Omit<FileExport, 'isEmpty'> {
  const text = (key: string): string | undefined => {
    const value = config.get(key) ?? null;
    return value === null ? undefined : str(value);
  };
  const fields = (key: string, print: (value: Value) => string): Record<string, string> => {
    const mapping = config.get(key);
    return Object.fromEntries(
      mapping instanceof Dict ? [...mapping.entries()].map(([name, value]) => [str(name), print(value)]) : [],
    );
  };
  const delimiter = text('delimiter');
  return {
    location: text('location'),
    format: text('format'),
    options: { ...fields('options', str), ...(delimiter && { delimiter }) },
    readOptions: Object.fromEntries(
      ['parquet', 'csv', 'json'].map((format) => [format, fields(`${format}_read_options`, repr)]),
    ),
  };
}
