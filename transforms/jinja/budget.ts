import { getHeapStatistics } from 'node:v8';
import { failLimit } from './errors.js';

export interface Limits {
  readonly steps: number;
  /** In one text, the output included. */
  readonly characters: number;
  /** Of all that is put in lists, dicts and sets. */
  readonly storedBytes: number;
}

export const LIMITS: Limits = { steps: 20_000_000, characters: 20_000_000, storedBytes: 200_000_000 };

/** What counts for more than one step, in rough proportion to the time that it takes. */
export const COST = { call: 4, macro: 12, wait: 200 } as const;

const MAX_ITEMS = 10_000_000;
const CHARACTERS_PER_STEP = 64;
const STEPS_BETWEEN_CHECKS = 16_384;
const FULL_HEAP = 0.8;
const OWN_HEAP = 0.1;

const grouped = (count: number): string => Math.floor(count).toLocaleString('en-US');

/** What one render may still use, across all the macros that it calls. */
export class Budget {
  /** The large containers whose contents have been counted as stored. */
  counted: WeakSet<object> | undefined;
  steps = 0;
  nextCheck: number;
  storedBytes = 0;
  scale = 1;
  private leastHeap = Infinity;

  constructor(readonly limits: Limits = LIMITS) {
    this.nextCheck = Math.min(STEPS_BETWEEN_CHECKS, limits.steps);
  }

  check(): void {
    const most = this.limits.steps * this.scale;
    if (this.steps > most) {
      failLimit(
        `This template takes more than ${grouped(most)} steps, which is the limit.`,
        'Look for a loop or a recursion without end, or for loops inside loops. Leave work on many rows to SQL.',
      );
    }
    this.nextCheck = Math.min(this.steps + STEPS_BETWEEN_CHECKS, most);
    this.checkHeap();
  }

  /** The last resort, for what no count sees. Running out of memory ends the process, and no handler can catch that. */
  private checkHeap(): void {
    const { used_heap_size: used, heap_size_limit: most } = getHeapStatistics();
    this.leastHeap = Math.min(this.leastHeap, used);
    // A heap that was full already may hold only the garbage of another render.
    if (used < most * FULL_HEAP || used - this.leastHeap < most * OWN_HEAP) return;
    failLimit(
      `This template would use up the memory: the limit is ${grouped(most / 2 ** 20)} MiB.`,
      'Keep fewer large values at once, or raise --max-old-space-size in NODE_OPTIONS.',
    );
  }
}

/**
 * The budget of the render that is on the JavaScript stack at this instant. It is never set across a wait, so renders
 * that interleave cannot see each other's, and no operation on values needs it as an argument.
 */
let running: Budget | undefined;

export function runningBudget(): Budget | undefined {
  return running;
}

export function charging<T>(budget: Budget, work: () => T): T {
  const outer = running;
  running = budget;
  try {
    return work();
  } finally {
    running = outer;
  }
}

export function spend(steps: number): void {
  if (running !== undefined && (running.steps += steps) > running.nextCheck) running.check();
}

/** For text that is searched or copied in bulk. */
export function spendOnText(length: number): void {
  if (length >= CHARACTERS_PER_STEP) spend(Math.floor(length / CHARACTERS_PER_STEP));
}

/** Pays for a text that is about to be taken apart into its characters or words. */
export function byCharacter(text: string): string {
  spend(COST.call * text.length);
  return text;
}

/** A render that is given much data may do work in proportion: its limits become at least `scale` times the usual. */
export function scaleLimits(scale: number): void {
  if (running) running.scale = Math.max(running.scale, Math.ceil(scale));
}

/** To be called before a text of this length is made. */
export function checkText(length: number): void {
  const most = running ? running.limits.characters * running.scale : Infinity;
  if (length <= most) return;
  failLimit(
    `This makes a text of more than ${grouped(most)} characters, which is the limit.`,
    'Look for text that is repeated or doubled in a loop. Load large data as a seed or a source.',
  );
}

/** To be called before a list of this length is made. */
export function checkSize(items: number): void {
  if (items <= MAX_ITEMS) return;
  failLimit(
    `The result is too large: the limit is ${grouped(MAX_ITEMS)} items.`,
    'Look for a list that is doubled in a loop, or an iterator without end.',
  );
}

export function store(bytes: number): void {
  if (!running) return;
  const most = running.limits.storedBytes * running.scale;
  if ((running.storedBytes += bytes) <= most) return;
  failLimit(
    `This template puts more than ${grouped(most / 1e6)} MB in lists and dicts, which is the limit.`,
    'Look for a loop that collects large values or never ends. Write each value out instead of keeping it.',
  );
}

/** Joins the items as `show` gives them, and stops as soon as the result would be too long. */
export function joinText<T>(items: readonly T[], show: (item: T, index: number) => string, separator: string): string {
  spend(2 * items.length);
  let length = -separator.length;
  const parts = items.map((item, index) => {
    const part = show(item, index);
    checkText((length += part.length + separator.length));
    return part;
  });
  spendOnText(length);
  return parts.join(separator);
}

export function repeatText(text: string, count: number): string {
  checkText(text.length * count);
  return text.repeat(Math.max(0, count));
}
