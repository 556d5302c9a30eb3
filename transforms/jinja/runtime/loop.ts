import { spend } from '../budget.js';
import { fail } from '../errors.js';
import { runSync, type Task } from '../task.js';
import { bindArguments, type Kwargs } from '../values/arguments.js';
import { Callable, variadicFn } from '../values/callable.js';
import { iterableOf, Lazy, trySize } from '../values/iteration.js';
import { equalItems, type Value } from '../values/object.js';
import { stored } from '../values/storage.js';
import { Undefined } from '../values/undefined.js';

/** A loop's `if` clause. It gives the item to loop over, or undefined to skip it. */
export type Sieve =
  | { readonly waits: false; readonly run: (item: Value) => Value | undefined }
  | { readonly waits: true; readonly run: (item: Value) => Task<Value | undefined> };

/** How many items past the current one an attribute of `loop` has to see. */
export const LOOKAHEAD: ReadonlyMap<string, number> = new Map([
  ['last', 1],
  ['nextitem', 1],
  ['length', Infinity],
  ['revindex', Infinity],
  ['revindex0', Infinity],
]);

const KEPT_ITEMS = 64;

/** The `loop` variable. It reads no further ahead than it must, because the body can affect what comes next. */
export class Loop extends Callable {
  override readonly typeName = 'LoopContext';
  private readonly iterator: Iterator<Value>;
  private readonly items: Value[] = [];
  private exhausted = false;
  /** The current item's place in `items`, and how many before those have been let go. */
  private place = -1;
  private dropped = 0;
  private knownLength: number | undefined;
  private lastChanged: readonly Value[] | undefined;

  constructor(
    private readonly iterable: Value,
    private readonly sieve: Sieve | undefined,
    private readonly depth: number,
    private readonly recurse?: (iterable: Value, depth: number) => Task<Value>,
  ) {
    super();
    this.iterator = iterableOf(iterable)[Symbol.iterator]();
  }

  /** Moves to the next item. Undefined at the end. */
  advance(): Value | undefined {
    if (this.place >= KEPT_ITEMS && this.items.length <= this.place + 2) {
      this.dropped += this.items.splice(0, this.place).length;
      this.place = 0;
    }
    this.read(1);
    return this.place + 1 < this.items.length ? this.items[++this.place] : undefined;
  }

  private get index(): number {
    return this.dropped + this.place;
  }

  /** Reads ahead where the `if` clause is allowed to wait. */
  *prefetch(count: number): Task<void> {
    const { sieve } = this;
    if (!sieve?.waits) return;
    for (let item = this.pull(count); item !== undefined; item = this.pull(count)) this.keep(yield* sieve.run(item));
  }

  private read(count: number): void {
    const { sieve } = this;
    for (let item = this.pull(count); item !== undefined; item = this.pull(count)) {
      this.keep(sieve?.waits ? runSync(sieve.run(item)) : sieve ? sieve.run(item) : item);
    }
  }

  /** The next unfiltered item, unless `count` items are already waiting. */
  private pull(count: number): Value | undefined {
    if (this.exhausted || this.items.length > this.place + count) return undefined;
    spend(1);
    const step = this.iterator.next();
    if (!step.done) return count > 1 && this.iterable instanceof Lazy ? stored(step.value) : step.value;
    this.exhausted = true;
    return undefined;
  }

  private keep(item: Value | undefined): void {
    if (item !== undefined) this.items.push(item);
  }

  private peek(): Value | undefined {
    this.read(1);
    return this.items[this.place + 1];
  }

  override size(): number {
    this.knownLength ??= this.sieve ? undefined : trySize(this.iterable);
    if (this.knownLength === undefined) this.read(Infinity);
    return (this.knownLength ??= this.dropped + this.items.length);
  }

  override getAttr(name: string): Value | undefined {
    switch (name) {
      case 'last':
        return this.peek() === undefined;
      case 'first':
        return this.index === 0;
      case 'index':
        return this.index + 1;
      case 'index0':
        return this.index;
      case 'length':
        return this.size();
      case 'revindex':
        return this.size() - this.index;
      case 'revindex0':
        return this.size() - this.index - 1;
      case 'depth':
        return this.depth + 1;
      case 'depth0':
        return this.depth;
      case 'previtem':
        return neighbour(this.items[this.place - 1], name, 'previous');
      case 'nextitem':
        return neighbour(this.peek(), name, 'next');
      case 'cycle':
      case 'changed':
        return variadicFn(name, (args, kwargs) => {
          if (kwargs.size > 0) fail(`loop.${name}() takes no keyword arguments.`);
          return this[name](args);
        });
      default:
        return undefined;
    }
  }

  private cycle(choices: readonly Value[]): Value {
    if (choices.length === 0) fail('loop.cycle() needs at least one value.');
    return choices[this.index % choices.length] ?? null;
  }

  private changed(values: readonly Value[]): boolean {
    if (this.lastChanged && equalItems(this.lastChanged, values)) return false;
    this.lastChanged = values;
    return true;
  }

  call(args: readonly Value[], kwargs: Kwargs): Task<Value> {
    if (!this.recurse) fail('This loop cannot be called.', "Add 'recursive' to the end of its 'for' tag.");
    return this.recurse(bindArguments('loop', ['iterable'], args, kwargs)[0] ?? null, this.depth + 1);
  }

  override repr(): string {
    return `<LoopContext ${this.index + 1}/${this.size()}>`;
  }

  override get isSequence(): boolean {
    return false;
  }
}

function neighbour(item: Value | undefined, name: string, which: string): Value {
  return item === undefined ? new Undefined(name, `The loop has no ${which} item.`) : item;
}
