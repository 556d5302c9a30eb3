import { spend } from '../budget.js';
import type { Frame } from '../runtime/frame.js';
import type { Task } from '../task.js';

export interface Plain<T> {
  readonly waits: false;
  readonly run: (frame: Frame) => T;
}

export interface Waiting<T> {
  readonly waits: true;
  readonly run: (frame: Frame) => Task<T>;
}

/** Compiled code. Only code that contains a call can wait, and only that pays for a generator. */
export type Code<T> = Plain<T> | Waiting<T>;

/** What a statement asks of the loop around it. */
export type Jump = 'break' | 'continue' | undefined;

export function plain<T>(run: (frame: Frame) => T): Plain<T> {
  return { waits: false, run };
}

export function waiting<T>(run: (frame: Frame) => Task<T>): Waiting<T> {
  return { waits: true, run };
}

export function allPlain<T>(codes: readonly Code<T>[]): codes is readonly Plain<T>[] {
  return codes.every((code) => !code.waits);
}

/*
 * The generators below are declared once and given their code as arguments. A generator function that is created for
 * each node gets its own prototype and object shape, which makes compiling and every `yield*` several times slower.
 */

/** Runs `code`, then passes its result through `next`. Named `then`, it would make `import()` of this file hang. */
export function andThen<A, T>(code: Code<A>, next: (value: A, frame: Frame) => T): Code<T> {
  if (code.waits) return waiting((frame) => runThen(code, next, frame));
  const { run } = code;
  return plain((frame) => next(run(frame), frame));
}

function* runThen<A, T>(code: Waiting<A>, next: (value: A, frame: Frame) => T, frame: Frame): Task<T> {
  return next(yield* code.run(frame), frame);
}

/** Runs `first` and `second` in turn, then combines their results. */
export function both<A, B, T>(first: Code<A>, second: Code<B>, combine: (a: A, b: B, frame: Frame) => T): Code<T> {
  if (first.waits || second.waits) return waiting((frame) => runBoth(first, second, combine, frame));
  return plain((frame) => combine(first.run(frame), second.run(frame), frame));
}

function* runBoth<A, B, T>(a: Code<A>, b: Code<B>, combine: (a: A, b: B, frame: Frame) => T, frame: Frame): Task<T> {
  return combine(a.waits ? yield* a.run(frame) : a.run(frame), b.waits ? yield* b.run(frame) : b.run(frame), frame);
}

/** The results in order, in a new array each time. */
export function all<T>(codes: readonly Code<T>[]): Code<T[]> {
  if (allPlain(codes)) return plain((frame) => codes.map((code) => code.run(frame)));
  return waiting((frame) => runAll(codes, frame));
}

function* runAll<T>(codes: readonly Code<T>[], frame: Frame): Task<T[]> {
  const results: T[] = [];
  for (const code of codes) results.push(code.waits ? yield* code.run(frame) : code.run(frame));
  return results;
}

/** Runs `first`, and then `second` only if the result is not yet `settled`. */
export function unless<T>(first: Code<T>, settled: (value: T) => boolean, second: Code<T>): Code<T> {
  if (first.waits || second.waits) return waiting((frame) => runUnless(first, settled, second, frame));
  return plain((frame) => {
    const value = first.run(frame);
    return settled(value) ? value : second.run(frame);
  });
}

function* runUnless<T>(first: Code<T>, settled: (value: T) => boolean, second: Code<T>, frame: Frame): Task<T> {
  const value = first.waits ? yield* first.run(frame) : first.run(frame);
  if (settled(value)) return value;
  return second.waits ? yield* second.run(frame) : second.run(frame);
}

export function choose<C, T>(test: Code<C>, holds: (value: C) => boolean, yes: Code<T>, no: Code<T>): Code<T> {
  if (test.waits || yes.waits || no.waits) return waiting((frame) => runChoice(test, holds, yes, no, frame));
  return plain((frame) => (holds(test.run(frame)) ? yes : no).run(frame));
}

function* runChoice<C, T>(
  test: Code<C>,
  holds: (value: C) => boolean,
  yes: Code<T>,
  no: Code<T>,
  frame: Frame,
): Task<T> {
  const chosen = holds(test.waits ? yield* test.run(frame) : test.run(frame)) ? yes : no;
  return chosen.waits ? yield* chosen.run(frame) : chosen.run(frame);
}

/** Statements in order, up to the first that jumps. */
export function sequence(steps: readonly Code<Jump>[]): Code<Jump> {
  if (steps.length === 1 && steps[0]) return steps[0];
  if (!allPlain(steps)) return waiting((frame) => runSequence(steps, frame));
  return plain((frame) => {
    spend(steps.length);
    for (const step of steps) {
      const jump = step.run(frame);
      if (jump) return jump;
    }
    return undefined;
  });
}

function* runSequence(steps: readonly Code<Jump>[], frame: Frame): Task<Jump> {
  spend(steps.length);
  for (const step of steps) {
    const jump = step.waits ? yield* step.run(frame) : step.run(frame);
    if (jump) return jump;
  }
  return undefined;
}
