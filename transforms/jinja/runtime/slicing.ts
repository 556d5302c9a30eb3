import { spend } from '../budget.js';
import { fail } from '../errors.js';
import { codePoints } from '../text/unicode.js';
import { failType, isAbsent, type Optional } from '../values/arguments.js';
import { toList } from '../values/iteration.js';
import { like } from '../values/markup.js';
import { intOf } from '../values/number.js';
import { describe, PyObject, textOf, type Value } from '../values/object.js';
import { Range } from '../values/range.js';
import { Tuple } from '../values/tuple.js';
import { failIfUndefined } from '../values/undefined.js';

interface Indices {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

/** A bound of a slice or search; undefined when it is None or left out. */
export function boundOf(value: Optional): number | undefined {
  return isAbsent(value) ? undefined : Number(intOf(value) ?? failType('An index', 'an int or None', value));
}

function resolve(bounds: readonly Value[], length: number): Indices {
  const step = boundOf(bounds[2]) ?? 1;
  if (step === 0) fail('The step of a slice cannot be zero.');
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number | undefined, fallback: number): number =>
    bound === undefined ? fallback : Math.min(highest, Math.max(lowest, bound < 0 ? bound + length : bound));
  const start = clamp(boundOf(bounds[0]), step > 0 ? lowest : highest);
  return { start, stop: clamp(boundOf(bounds[1]), step > 0 ? highest : lowest), step };
}

function pick<T>(items: ArrayLike<T>, { start, stop, step }: Indices): T[] {
  const picked: T[] = [];
  for (let index = start; step > 0 ? index < stop : index > stop; index += step) picked.push(items[index] as T);
  spend(picked.length >> 2);
  return picked;
}

/** `subject[start:stop:step]`. A slice of a host's sequence is a tuple. */
export function slice(subject: Value, bounds: readonly Value[]): Value {
  if (Array.isArray(subject)) return pick(subject, resolve(bounds, subject.length));
  const text = textOf(subject);
  if (text !== undefined) {
    const points = codePoints(text);
    const indices = resolve(bounds, points.length);
    const contiguous = points === text && indices.step === 1;
    return like(subject, contiguous ? text.slice(indices.start, indices.stop) : pick(points, indices).join(''));
  }
  if (subject instanceof Range) {
    const { start, stop } = resolve(bounds, subject.size());
    return new Range(subject.at(start), subject.at(stop), subject.step * BigInt(intOf(bounds[2]) ?? 1));
  }
  failIfUndefined(subject);
  if (!(subject instanceof PyObject) || !subject.isSequence || subject.isMapping) {
    return fail(`Cannot slice ${describe(subject)}.`);
  }
  const items = toList(subject);
  return new Tuple(pick(items, resolve(bounds, items.length)));
}
