import { byCharacter } from '../budget.js';
import { Loop } from '../runtime/loop.js';
import { COMPARISONS, operate } from '../runtime/operators.js';
import type { ComparisonOperator } from '../syntax/ast.js';
import { isLower, isUpper } from '../text/casing.js';
import { Callable } from '../values/callable.js';
import { hashOf } from '../values/hash.js';
import { tryIterate } from '../values/iteration.js';
import { Markup } from '../values/markup.js';
import { Float, numberOf } from '../values/number.js';
import { equals, PyObject, str, textOf, type Value } from '../values/object.js';
import { Undefined } from '../values/undefined.js';
import { filter, siteFilter, type Filter, type Filters } from './filter.js';

function test(holds: (value: Value) => boolean): Filter {
  return filter([], holds);
}

function comparison(operator: ComparisonOperator): Filter {
  return filter(['other', '/'], (value, other = null) => COMPARISONS[operator](value, other));
}

function known(kind: 'filter' | 'test'): Filter {
  return siteFilter([], ({ library }, value) => {
    const name = hashOf(value);
    return typeof name === 'string' && library.find(kind, name) !== undefined;
  });
}

function isSequence(value: Value): boolean {
  if (value instanceof PyObject) return value.isSequence;
  return typeof value === 'string' || Array.isArray(value);
}

export const TESTS: Filters = {
  '!=': comparison('!='),
  '<': comparison('<'),
  '<=': comparison('<='),
  '==': comparison('=='),
  '>': comparison('>'),
  '>=': comparison('>='),
  boolean: test((value) => typeof value === 'boolean'),
  callable: test((value) => value instanceof Callable || value instanceof Undefined),
  defined: test((value) => !(value instanceof Undefined)),
  divisibleby: filter(['num'], (value, divisor = null) => equals(operate('%', value, divisor), 0)),
  eq: comparison('=='),
  equalto: comparison('=='),
  escaped: test((value) => value instanceof Markup),
  even: test((value) => equals(operate('%', value, 2), 0)),
  false: test((value) => value === false),
  filter: known('filter'),
  float: test((value) => value instanceof Float),
  ge: comparison('>='),
  greaterthan: comparison('>'),
  gt: comparison('>'),
  in: filter(['seq'], (value, container = null) => COMPARISONS.in(value, container)),
  integer: test((value) => typeof value === 'number' || typeof value === 'bigint'),
  iterable: test((value) => value instanceof Loop || tryIterate(value) !== undefined),
  le: comparison('<='),
  lessthan: comparison('<'),
  lower: test((value) => isLower(byCharacter(str(value)))),
  lt: comparison('<'),
  mapping: test((value) => value instanceof PyObject && value.isMapping),
  ne: comparison('!='),
  none: test((value) => value === null),
  number: test((value) => numberOf(value) !== undefined),
  odd: test((value) => equals(operate('%', value, 2), 1)),
  sameas: filter(['other'], (value, other) => value === other),
  sequence: test(isSequence),
  string: test((value) => textOf(value) !== undefined),
  test: known('test'),
  true: test((value) => value === true),
  undefined: test((value) => value instanceof Undefined),
  upper: test((value) => isUpper(byCharacter(str(value)))),
};
