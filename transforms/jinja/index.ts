export {
  Budget,
  byCharacter,
  checkSize,
  checkText,
  joinText,
  LIMITS,
  scaleLimits,
  spend,
  spendOnText,
} from './budget.js';
export { Environment } from './environment.js';
export type { EnvironmentOptions, Expression, MacroDefinition, Mentions, Template } from './environment.js';
export { fail, failLimit, isFault, LimitError } from './errors.js';
export { bindMethod, keywordMethod, method, methodTable, type Methods } from './methods/method.js';
export type { Globals } from './runtime/frame.js';
export { operate } from './runtime/operators.js';
export { slice } from './runtime/slicing.js';
export type { Span } from './syntax/ast.js';
export { scanBlocks, type Block } from './syntax/blocks.js';
export { runAsync, runSync, wait, type Task } from './task.js';
export { divideHalfEven, exactFraction, floatRepr } from './text/decimal.js';
export { CONTROLS } from './text/escapes.js';
export { SPACE, substring, textLength } from './text/unicode.js';
export {
  bindArguments,
  failType,
  intArgument,
  isAbsent,
  NO_KWARGS,
  textArgument,
  type Kwargs,
  type Optional,
} from './values/arguments.js';
export { Callable, fn, taskFn, Unwind, variadicFn } from './values/callable.js';
export { Dict } from './values/dict.js';
export { checkExtent } from './values/extent.js';
export { iterableOf, Lazy, toList } from './values/iteration.js';
export { jsonDumps } from './values/json.js';
export { literalEval } from './values/literal.js';
export { Float, numberOf } from './values/number.js';
export { equals, PyObject, repr, str, textOf, truthy, typeName, type Value } from './values/object.js';
export { sortBy } from './values/order.js';
export { PySet } from './values/set.js';
export { Tuple } from './values/tuple.js';
export { Undefined } from './values/undefined.js';
