import { TerraceError } from '../../diagnostics/error.js';
import type { Location } from '../../diagnostics/location.js';
import { Environment, Float, literalEval, PyObject, repr, str, textOf, type Value } from '../../jinja/index.js';

const unchanged = (value: Value): Value => value;

function literal(value: Value): Value {
  const parsed = literalEval(str(value));
  return parsed === undefined ? str(value) : parsed;
}

/**
 * What `as_bool` gives, and `as_number` for what is no number. As in dbt it is still text, and is converted only if it
 * is the template's whole result: in `a == 'b' | as_bool` the filter binds to 'b'.
 */
export class Marked extends PyObject {
  readonly typeName = 'str';

  constructor(
    private readonly text: string,
    private readonly kind: string,
    private readonly matches: (value: Value) => boolean,
  ) {
    super();
  }

  convert(at: Location): Value {
    const parsed = literal(this.text);
    if (this.matches(parsed)) return parsed;
    const message = `${this.repr()} is not ${this.kind}.`;
    throw new TerraceError('template', message, { location: at, remedy: 'Check the value or the filter.' });
  }

  override primitive(): string {
    return this.text;
  }

  override str(): string {
    return this.text;
  }

  override repr(): string {
    return repr(this.text);
  }

  override size(): number {
    return this.text.length;
  }

  override equals(other: Value): boolean {
    return textOf(other) === this.text;
  }
}

const isNumber = (value: Value): boolean =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof Float;

/** For models, tests and macros, whose result is text whatever these filters say. */
export const SQL_TEMPLATES = new Environment({
  filters: { as_text: unchanged, as_bool: unchanged, as_number: unchanged, as_native: unchanged },
});

/** For values in YAML files, which these filters turn into booleans, numbers and lists. */
export const YAML_TEMPLATES = new Environment({
  filters: {
    as_text: str,
    as_bool: (given) => new Marked(str(given), 'True or False', (value) => typeof value === 'boolean'),
    as_number: (given) => (isNumber(literal(given)) ? literal(given) : new Marked(str(given), 'a number', isNumber)),
    as_native: literal,
  },
});
