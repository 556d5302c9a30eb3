import {
  bindArguments,
  Callable,
  checkSize,
  fail,
  failType,
  fn,
  intArgument,
  isAbsent,
  iterableOf,
  Lazy,
  NO_KWARGS,
  numberOf,
  operate,
  runSync,
  spend,
  toList,
  truthy,
  Tuple,
  variadicFn,
  type Optional,
  type Value,
} from '../../../jinja/index.js';
import { Module } from '../module.js';

const iterator = (value: Value): Iterator<Value, unknown> => iterableOf(value)[Symbol.iterator]();

function lazy(name: string, parameters: string[], body: (...args: Optional[]) => Iterable<Value>): Callable {
  return fn(name, parameters, (...args) => new Lazy(body(...args), name));
}

/** Takes any number of iterables, and the named arguments in `options`. */
function lazyOver(
  name: string,
  options: string[],
  body: (iterables: readonly Value[], ...options: Optional[]) => Iterable<Value>,
): Callable {
  return variadicFn(name, (args, kwargs) => new Lazy(body(args, ...bindArguments(name, options, [], kwargs)), name));
}

function call(target: Optional, args: Value[]): Value {
  return target instanceof Callable
    ? runSync(target.call(args, NO_KWARGS))
    : failType('The function', 'a macro', target);
}

function natural(value: Optional, what: string, fallback?: number): number {
  const count = intArgument(value ?? undefined, what, fallback);
  return count < 0 ? fail(`${what} cannot be negative.`) : count;
}

/** Counts without end, but fails before a list of the results could use up the memory. */
function* endless(): Iterable<number> {
  for (let index = 0; ; index++) {
    checkSize(index);
    yield index;
  }
}

/** Every way to fill `length` places in turn, where `choices` says what may follow the choices made so far. */
function* arrangements<T>(length: number, choices: (made: readonly T[]) => T[], made: T[] = []): Iterable<T[]> {
  spend(4 + made.length);
  if (made.length === length) yield made;
  else for (const choice of choices(made)) yield* arrangements(length, choices, [...made, choice]);
}

function selections(name: string, r: string, allowed: (index: number, made: readonly number[]) => boolean): Callable {
  return lazy(name, ['iterable', r], function* (iterable = null, length) {
    const pool = toList(iterable);
    const choices = (made: readonly number[]): number[] => {
      spend(pool.length >> 1);
      return [...pool.keys()].filter((index) => allowed(index, made));
    };
    for (const indexes of arrangements(natural(length, 'The length', pool.length), choices)) {
      yield new Tuple(indexes.map((index) => pool[index] ?? null));
    }
  });
}

const FUNCTIONS: Readonly<Record<string, Value>> = {
  count: lazy('count', ['start?', 'step?'], function* (start = 0, step = 1) {
    if (numberOf(start) === undefined) failType('The start', 'a number', start);
    let value = start;
    for (const index of endless()) yield index === 0 ? value : (value = operate('+', value, step));
  }),
  cycle: lazy('cycle', ['iterable'], function* (iterable = null) {
    const items = toList(iterable);
    if (items.length > 0) for (const index of endless()) yield items[index % items.length] ?? null;
  }),
  repeat: lazy('repeat', ['object', 'times?'], function* (item = null, times) {
    const count = times === undefined ? Infinity : intArgument(times, 'The number of times');
    for (const index of endless()) {
      if (index >= count) return;
      yield item;
    }
  }),
  accumulate: lazy('accumulate', ['iterable', 'func?', 'initial?'], function* (iterable = null, add, initial) {
    let total: Optional = initial ?? undefined;
    if (total !== undefined) yield total;
    for (const item of iterableOf(iterable)) {
      if (total === undefined) total = item;
      else total = isAbsent(add) ? operate('+', total, item) : call(add, [total, item]);
      yield total;
    }
  }),
  chain: lazyOver('chain', [], function* (iterables) {
    for (const iterable of iterables) yield* iterableOf(iterable);
  }),
  compress: lazy('compress', ['data', 'selectors'], function* (data = null, selectors = null) {
    const flags = iterator(selectors);
    for (const item of iterableOf(data)) {
      spend(1);
      const flag = flags.next();
      if (flag.done) return;
      if (truthy(flag.value)) yield item;
    }
  }),
  islice: lazy('islice', ['iterable', 'start', 'stop?', 'step?', '/'], function* (iterable = null, ...bounds) {
    const [from, to, by] = bounds.length === 1 ? [0, bounds[0]] : bounds;
    const [start, stop] = [natural(from, 'The start', 0), natural(to, 'The stop', Infinity)];
    const step = natural(by, 'The step', 1) || fail('The step cannot be zero.');
    const items = iterator(iterable);
    for (let index = 0; index < stop; index++) {
      spend(1);
      const item = items.next();
      if (item.done) return;
      if (index >= start && (index - start) % step === 0) yield item.value;
    }
  }),
  starmap: lazy('starmap', ['function', 'iterable', '/'], function* (target, iterable = null) {
    for (const args of iterableOf(iterable)) yield call(target, toList(args));
  }),
  tee: fn('tee', ['iterable', 'n?', '/'], (iterable = null, count) => {
    const source = iterator(iterable);
    const read: IteratorResult<Value, unknown>[] = [];
    function* copy(): Iterable<Value> {
      for (const index of endless()) {
        const item = (read[index] ??= source.next());
        if (item.done) return;
        yield item.value;
      }
    }
    const length = natural(count, 'The number of copies', 2);
    checkSize(length);
    spend(20 * length);
    return new Tuple(Array.from({ length }, () => new Lazy(copy(), 'tee')));
  }),
  zip_longest: lazyOver('zip_longest', ['fillvalue?'], function* (iterables, fill = null) {
    const sources = iterables.map(iterator);
    for (;;) {
      spend(sources.length);
      const items = sources.map((source) => source.next());
      if (items.every(({ done }) => done)) return;
      yield new Tuple(items.map((item) => (item.done ? fill : item.value)));
    }
  }),
  product: lazyOver('product', ['repeat?'], function* (iterables, repeat) {
    const pools = iterables.map(toList);
    const length = pools.length * natural(repeat, 'The number of repeats', 1);
    for (const items of arrangements<Value>(length, (made) => pools[made.length % pools.length] ?? [])) {
      yield new Tuple(items);
    }
  }),
  permutations: selections('permutations', 'r?', (index, made) => !made.includes(index)),
  combinations: selections('combinations', 'r', (index, made) => index > (made.at(-1) ?? -1)),
  combinations_with_replacement: selections(
    'combinations_with_replacement',
    'r',
    (index, made) => index >= (made.at(-1) ?? 0),
  ),
};

/** `modules.itertools`, with the functions that dbt exposes. */
export function itertoolsModule(): Value {
  return Module.of('modules.itertools', FUNCTIONS);
}
