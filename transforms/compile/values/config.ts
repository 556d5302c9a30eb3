import { TerraceError } from '../../diagnostics/error.js';
import {
  Callable,
  checkExtent,
  Dict,
  fn,
  str,
  truthy,
  variadicFn,
  type Kwargs,
  type Task,
  type Value,
} from '../../jinja/index.js';
import { dictOf } from '../../project/values/conversion.js';

/** dbt's `config`: called, it sets a node's config; its methods read it. */
export class ConfigObject extends Callable {
  constructor(
    /** The node as templates see it. */
    private readonly model: () => Dict,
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
    if (this.set) checkExtent(mapping);
    for (const [key, value] of mapping.entries()) this.set?.(str(key), value);
    return '';
  }

  override getAttr(method: string): Value | undefined {
    // As in dbt, nothing can be read while the config is still being gathered.
    if (this.set && /^(meta_)?(get|require)$/.test(method)) return variadicFn(method, () => '');
    const read = (name: Value): Value | undefined =>
      method.startsWith('meta_') ? this.read('meta', name) : this.read(name);
    switch (method) {
      case 'get':
      case 'meta_get':
        return fn(method, ['name', 'default?', 'validator?'], (name = '', fallback = null) => {
          const value = read(name);
          return value === undefined ? fallback : value;
        });
      case 'require':
      case 'meta_require':
        return fn(method, ['name', 'validator?'], (name = '') => {
          const value = read(name) ?? null;
          if (value !== null) return value;
          throw new TerraceError('template', `The config '${str(name)}' is required but not set.`, {
            remedy: 'Set it in config(), a property file or dbt_project.yml.',
          });
        });
      case 'set':
        return fn(method, ['name', 'value'], (name = '', value = null) => {
          this.set?.(str(name), value);
          return '';
        });
      case 'persist_relation_docs':
      case 'persist_column_docs':
        return fn(method, [], () =>
          truthy(this.read('persist_docs', method.includes('column') ? 'columns' : 'relation') ?? false),
        );
      case 'model':
        return this.model();
      default:
        return undefined;
    }
  }

  private read(...keys: Value[]): Value | undefined {
    const config = this.model().get('config') ?? dictOf({});
    return keys.reduce<Value | undefined>(
      (holder, key) => (holder instanceof Dict ? holder.get(key) : undefined),
      config,
    );
  }
}
