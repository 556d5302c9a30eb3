import { fail, failLimit } from '../errors.js';
import { DICT_METHODS, updateDict } from '../methods/dict.js';
import { bindMethod } from '../methods/method.js';
import { failType, orDefault, type Kwargs, type Optional } from '../values/arguments.js';
import { fn, PlainFunction, variadicFn } from '../values/callable.js';
import { Dict } from '../values/dict.js';
import { intOf } from '../values/number.js';
import { PyObject, type Value } from '../values/object.js';
import { Range } from '../values/range.js';
import { Tuple } from '../values/tuple.js';

/** The limit of Jinja's sandbox. */
const MAX_RANGE = 100_000;

/** The one kind of value whose attributes `set` can assign, so that they outlive a loop. */
export class Namespace extends PyObject {
  readonly typeName = 'Namespace';

  constructor(readonly attributes: Dict) {
    super();
  }

  override getAttr(name: string): Value | undefined {
    // Jinja's sandbox hides attributes that start with an underscore.
    return name.startsWith('_') ? undefined : this.attributes.get(name);
  }

  override contents(): Iterable<Value> {
    return this.attributes.values();
  }

  override repr(): string {
    return this.reprInside([]);
  }

  override reprInside(enclosing: readonly Value[]): string {
    return `<Namespace ${this.attributes.reprInside(enclosing)}>`;
  }
}

/** `dict` is a class in Python, and templates use `dict.fromkeys(items)` to drop duplicates. */
class DictClass extends PlainFunction {
  constructor() {
    super('dict', (args, kwargs) => updateDict(new Dict(), args, kwargs));
  }

  override getAttr(name: string): Value | undefined {
    return name === 'fromkeys' ? bindMethod(DICT_METHODS, new Dict(), name) : undefined;
  }

  override repr(): string {
    return "<class 'dict'>";
  }
}

class Cycler extends PyObject {
  readonly typeName = 'Cycler';
  private position = 0;

  constructor(private readonly items: readonly Value[]) {
    super();
  }

  override getAttr(name: string): Value | undefined {
    if (name === 'current') return this.items[this.position];
    if (name === 'items') return new Tuple(this.items);
    if (name === 'pos') return this.position;
    if (name === 'next') return fn(name, [], () => this.moveTo((this.position + 1) % this.items.length));
    return name === 'reset' ? fn(name, [], () => (this.moveTo(0), null)) : undefined;
  }

  /** Gives the item that it leaves. */
  private moveTo(position: number): Value {
    const item = this.items[this.position] ?? null;
    this.position = position;
    return item;
  }
}

function cycler(items: readonly Value[], kwargs: Kwargs): Value {
  if (items.length === 0 || kwargs.size > 0) fail('cycler() takes one or more positional arguments.');
  return new Cycler(items);
}

function joiner(separator: Optional): Value {
  let calls = 0;
  return fn('joiner', [], () => (calls++ === 0 ? '' : orDefault(separator, ', ')));
}

function range(...args: Optional[]): Value {
  const bounds = args.map((arg) => BigInt(intOf(arg) ?? failType('An argument of range()', 'an int', arg)));
  const [start = 0n, stop = 0n, step = 1n] = bounds.length === 1 ? [0n, ...bounds] : bounds;
  if (step === 0n) fail('The step of range() cannot be zero.');
  const result = new Range(start, stop, step);
  if (result.size() <= MAX_RANGE) return result;
  return failLimit(`A range can have at most ${MAX_RANGE} items.`, 'Make a longer series in SQL.');
}

export const BUILT_IN_GLOBALS: ReadonlyMap<string, Value> = new Map([
  ['range', fn('range', ['stop', 'stop?', 'step?', '/'], range)],
  ['dict', new DictClass()],
  ['namespace', variadicFn('namespace', (args, kwargs) => new Namespace(updateDict(new Dict(), args, kwargs)))],
  ['cycler', variadicFn('cycler', cycler)],
  ['joiner', fn('joiner', ['sep?'], joiner)],
  ['lipsum', variadicFn('lipsum', () => fail('lipsum() is not supported.'))],
]);
