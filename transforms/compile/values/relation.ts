import { TerraceError } from '../../diagnostics/error.js';
import { Dict, fn, PyObject, str, truthy, typeName, variadicFn, type Kwargs, type Value } from '../../jinja/index.js';
import { dictOf } from '../../project/values/conversion.js';
import type { Dialect } from '../../warehouses/dialect.js';
import type { Quoting, RelationName } from '../../warehouses/warehouse.js';

const PARTS = ['database', 'schema', 'identifier'] as const;
const ALL: Quoting = { database: true, schema: true, identifier: true };
const NONE: Quoting = { database: false, schema: false, identifier: false };

const partText = (value: Value | undefined, fallback: string): string =>
  value === undefined ? fallback : value === null ? '' : str(value);

function withFlags(flags: Quoting, given: readonly (Value | undefined)[]): Quoting {
  const flag = (index: number, fallback: boolean): boolean => truthy(given[index] ?? fallback);
  return { database: flag(0, flags.database), schema: flag(1, flags.schema), identifier: flag(2, flags.identifier) };
}

/** What `ref`, `source` and `this` give: a name that prints as SQL. */
export class Relation extends PyObject {
  readonly typeName = 'Relation';

  constructor(
    readonly name: RelationName,
    private readonly dialect: Dialect,
    private readonly type: string | null = null,
    /** Which parts are printed. */
    private readonly included: Quoting = ALL,
  ) {
    super();
  }

  /** An ephemeral model, which is a name in the query that uses it. */
  static cte(identifier: string, dialect: Dialect): Relation {
    return new Relation({ database: '', schema: '', identifier, quoting: NONE }, dialect, 'cte');
  }

  /** `api.Relation.create`. */
  static factory(dialect: Dialect, quoting: Quoting): Value {
    return fn(
      'create',
      ['database?', 'schema?', 'identifier?', 'type?', 'quote_policy?'],
      (database, schema, identifier, type, policy) => {
        const name = {
          database: partText(database, ''),
          schema: partText(schema, ''),
          identifier: partText(identifier, ''),
          quoting: withFlags(quoting, policy instanceof Dict ? PARTS.map((part) => policy.get(part)) : []),
        };
        return new Relation(name, dialect, partText(type, '') || null);
      },
    );
  }

  static from(value: Value, caller: string): Relation {
    if (value instanceof Relation) return value;
    throw new TerraceError('template', `${caller} needs a relation, not a value of type ${typeName(value)}.`, {
      remedy: 'Pass this, ref(...), source(...) or api.Relation.create(...).',
    });
  }

  override str(): string {
    const shown = Object.fromEntries(PARTS.map((part) => [part, this.included[part] ? this.name[part] : '']));
    return this.dialect.relation({ ...this.name, ...shown });
  }

  override repr(): string {
    return `<Relation ${this.str()}>`;
  }

  override equals(other: Value): boolean {
    return other instanceof Relation && other.str() === this.str() && other.type === this.type;
  }

  override hashKey(): string {
    return this.repr();
  }

  /** dbt's relations pass `is mapping`, and packages use that test to tell one from a name. */
  override get isMapping(): boolean {
    return true;
  }

  override getItem(key: Value): Value | undefined {
    return typeof key === 'string' ? this.getAttr(key) : undefined;
  }

  override getAttr(attribute: string): Value | undefined {
    const { name, dialect, type, included } = this;
    const parts = PARTS.map((part) => `${part}?`);
    switch (attribute) {
      case 'database':
      case 'schema':
        return name[attribute] || null;
      case 'identifier':
      case 'name':
      case 'table':
        return name.identifier || null;
      case 'type':
        return type;
      case 'is_table':
      case 'is_view':
      case 'is_cte':
        return attribute === `is_${type ?? ''}`;
      case 'metadata':
        return dictOf({ type: 'Relation' });
      case 'get':
        return fn(attribute, ['key', 'default?'], (key = '', fallback = null) => this.getItem(key) ?? fallback);
      case 'render':
        return fn(attribute, [], () => this.str());
      case 'include':
        return fn(attribute, parts, (...flags) => new Relation(name, dialect, type, withFlags(included, flags)));
      case 'quote':
        return fn(
          attribute,
          parts,
          (...flags) => new Relation({ ...name, quoting: withFlags(name.quoting, flags) }, dialect, type, included),
        );
      case 'without_identifier':
        return fn(attribute, [], () => this.changed(dictOf({ identifier: null }), type));
      case 'replace_path':
        return variadicFn(attribute, (_args, path: Kwargs) => this.changed(new Dict(path), type));
      case 'incorporate':
        return fn(attribute, ['path?', 'type?'], (path, newType) =>
          this.changed(path instanceof Dict ? path : new Dict(), partText(newType, type ?? '') || null),
        );
      default:
        return undefined;
    }
  }

  private changed(path: Dict, type: string | null): Relation {
    const parts = Object.fromEntries(PARTS.map((part) => [part, partText(path.get(part), this.name[part])]));
    return new Relation({ ...this.name, ...parts }, this.dialect, type, this.included);
  }
}
