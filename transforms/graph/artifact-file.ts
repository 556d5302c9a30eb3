import { existsSync } from 'node:fs';
import path from 'node:path';
import type { z } from 'zod';
import { messageOf, TerraceError } from '../diagnostics/error.js';
import { readSourceText } from '../project/files/text-file.js';

/** Just under the longest text that Node can hold. */
const LARGEST_MIB = 500;

/** Reads one of the JSON files that dbt or Terrace left in a folder. `shape` is the part of it that is needed. */
export function readArtifact<T>(folder: string, name: string, shape: z.ZodType<T>, remedy: string): T {
  const parsed = shape.safeParse(readJson(folder, name, remedy));
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new TerraceError(
    'usage',
    `${path.join(folder, name)} is not in dbt's format, at ${issue?.path.join('.') ?? ''}: ${issue?.message ?? ''}.`,
    { remedy },
  );
}

export function readJson(folder: string, name: string, remedy: string): unknown {
  const file = path.join(folder, name);
  if (!existsSync(file)) throw new TerraceError('usage', `There is no ${name} in ${folder}.`, { remedy });
  const { text } = readSourceText(file, file, LARGEST_MIB);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new TerraceError('usage', `${file} is not valid JSON: ${messageOf(error)}`, { remedy });
  }
}
