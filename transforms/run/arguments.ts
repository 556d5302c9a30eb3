import { parseVars } from '../project/settings/project-vars.js';
import { toJson, type Json } from '../project/values/conversion.js';

/** Options that are no argument of dbt's. A connection may hold credentials. */
const UNRECORDED = ['env', 'cwd', 'connection', 'onEvent', 'command', 'signal'];

/** Where an option's name is not dbt's in camel case. */
const RENAMED: Readonly<Record<string, string>> = {
  resourceType: 'resource_types',
  excludeResourceType: 'exclude_resource_types',
};

/** A command's options as dbt records them: in `invocation_args_dict` and, for a retry, in run_results.json. */
export function argumentsOf(options: object): Record<string, Json> {
  const args: Record<string, Json> = {};
  for (const [name, value] of Object.entries(options) as [string, Json | undefined][]) {
    if (value === undefined || UNRECORDED.includes(name)) continue;
    const key = RENAMED[name] ?? name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const isMapping = (name === 'vars' || name === 'args') && typeof value === 'string';
    args[key] = isMapping
      ? Object.fromEntries([...parseVars(value, `--${name}`)].map(([field, item]) => [field, toJson(item)]))
      : value;
  }
  return args;
}

/** The reverse. */
export function optionsIn(args: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const entries = Object.entries(args).filter(([, value]) => value !== null);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      const name =
        Object.keys(RENAMED).find((option) => RENAMED[option] === key) ??
        key.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
      return [name, typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : value];
    }),
  );
}
