import { parse } from 'dotenv';
import type { Env } from '../../diagnostics/secrets.js';
import type { PackageFiles } from './package-files.js';

/** A project's `.env` file fills in what the environment leaves unset. As in dbt, a value may hold `${NAME:-default}`. */
export function withDotEnv(env: Env, files: PackageFiles): Env {
  const merged = new Map(Object.entries(env));
  const expand = (_written: string, name: string, fallback = ''): string => merged.get(name) ?? fallback;
  for (const [name, value] of Object.entries(parse(files.read('.env')?.text ?? ''))) {
    if (merged.get(name) === undefined) merged.set(name, value.replace(/\$\{([^}:]*)(?::-([^}]*))?\}/g, expand));
  }
  return Object.fromEntries(merged);
}
