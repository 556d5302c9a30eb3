import { TerraceError } from '../../diagnostics/error.js';
import { Callable, Dict, fn, str, type Kwargs, type Task, type Value } from '../../jinja/index.js';
import type { Config } from '../../project/settings/config.js';
import { deepCopy } from '../../project/values/conversion.js';

/** dbt's `config`: called, it sets a node's config; its methods read it. */
export class ConfigObject extends Callable {
  constructor(
    private readonly config: Config,
    /** Present while parsing. Later the config is settled, and calls do nothing. */
    private readonly set: ((key: string, value: Value) => void) | undefined,
  ) {
    super();
  }

  *call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    const [mapping = new Dict(kwargs)] = args;
    if (!(mapping instanceof Dict) || args.length + Math.sign(kwargs.size) > 1) {
      throw new TerraceError('template', 'config() takes named arguments, or one dict.', {
        remedy: "Write, for example, config(materialized='table').",
      });
    }
    for (const [key, value] of mapping.entries()) this.set?.(str(key), value);
    return '';
  }

  override getAttr(method: string): Value | undefined {
    const read = (name: Value): Value =>
      deepCopy(
        method.startsWith('meta_') ? (this.config.mapping('meta').get(name) ?? null) : this.config.get(str(name)),
      );
    switch (method) {
      case 'get':
      case 'meta_get':
        return fn(method, ['name', 'default?', 'validator?'], (name = '', fallback = null) => read(name) ?? fallback);
      case 'require':
      case 'meta_require':
        return fn(method, ['name', 'validator?'], (name = '') => {
          const value = read(name);
          if (value !== null || this.set) return value ?? '';
          throw new TerraceError('template', `The config '${str(name)}' is required but not set.`, {
            remedy: 'Set it in config(), a property file or dbt_project.yml.',
          });
        });
      case 'set':
        return fn(method, ['name', 'value'], (name = '', value = null) => {
          this.set?.(str(name), value);
          return '';
        });
      default:
        return undefined;
    }
  }
}
