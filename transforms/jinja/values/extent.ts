import { checkText } from '../budget.js';
import { failLimit } from '../errors.js';
import { PyObject, type Value } from './object.js';

const MAX_DEPTH = 100;
const MAX_VALUES = 1_000_000;

/** For a value that outlives its render. What walks it later has no budget, and pays in full for shared parts. */
export function checkExtent(whole: Value): void {
  let [values, characters] = [0, 0];
  const visit = (value: Value, depth: number): void => {
    if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
      failLimit(
        `This value is too large to keep: the limits are ${MAX_DEPTH} levels and 1,000,000 parts.`,
        'Look for a list or dict that contains itself, or is doubled in a loop.',
      );
    }
    if (typeof value === 'string') checkText((characters += value.length));
    const parts = Array.isArray(value) ? value : value instanceof PyObject ? value.contents() : undefined;
    for (const part of parts ?? []) visit(part, depth + 1);
  };
  visit(whole, 0);
}
