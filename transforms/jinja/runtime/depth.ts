import { COST, spend } from '../budget.js';
import { failLimit } from '../errors.js';
import type { Task } from '../task.js';

/** Above the depth at which Python's Jinja runs out of stack. */
const MAX_DEPTH = 250;

/**
 * Counts the macro calls that are on the JavaScript stack at this instant, whatever the host has put between them.
 * A task that waits is off the stack and counts for nothing, so interleaved renders can share one gauge.
 */
export class DepthGauge {
  depth = 0;

  measure<T>(task: Task<T>): Task<T> {
    if (this.depth >= MAX_DEPTH) {
      failLimit(`Calls are nested more than ${MAX_DEPTH} deep.`, 'Check for a macro that calls itself without end.');
    }
    spend(COST.macro);
    return new MeasuredTask(task, this);
  }
}

type Step<T> = IteratorResult<Promise<unknown>, T>;

class MeasuredTask<T> implements Task<T> {
  constructor(
    private readonly task: Task<T>,
    private readonly gauge: DepthGauge,
  ) {}

  next(value?: unknown): Step<T> {
    this.gauge.depth++;
    try {
      return this.task.next(value);
    } finally {
      this.gauge.depth--;
    }
  }

  throw(error: unknown): Step<T> {
    this.gauge.depth++;
    try {
      return this.task.throw(error);
    } finally {
      this.gauge.depth--;
    }
  }

  return(value: T): Step<T> {
    return this.task.return(value);
  }

  [Symbol.iterator](): this {
    return this;
  }
}
