import { TerraceError } from '../../diagnostics/error.js';
import { Environment, Float, literalEval, repr, str, type Value } from '../../jinja/index.js';

const unchanged = (value: Value): Value => value;

function literal(value: Value): Value {
  const parsed = literalEval(str(value));
  return parsed === undefined ? str(value) : parsed;
}

function literalOf(kind: string, matches: (value: Value) => boolean): (value: Value) => Value {
  return (value) => {
    const parsed = literal(value);
    if (matches(parsed)) return parsed;
    throw new TerraceError('template', `${repr(value)} is not ${kind}.`, { remedy: 'Check the value or the filter.' });
  };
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
    as_bool: literalOf('True or False', (value) => typeof value === 'boolean'),
    as_number: literalOf('a number', isNumber),
    as_native: literal,
  },
});
