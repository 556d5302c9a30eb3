import { TerraceError } from '../diagnostics/error.js';
import { Budget, charging, COST, runningBudget, spend } from './budget.js';

/** Work that can wait for promises, and runs synchronously when it has none to wait for. */
export type Task<T> = Generator<Promise<unknown>, T, unknown>;

export function* wait<T>(promise: Promise<T>): Task<T> {
  spend(COST.wait);
  return (yield promise) as T;
}

/** Inside another task, as when a macro is a sort key, it draws on that task's budget. */
export function runSync<T>(task: Task<T>, budget = runningBudget() ?? new Budget()): T {
  return charging(budget, () => finish(task));
}

function finish<T>(task: Task<T>): T {
  let step = task.next();
  while (!step.done) {
    // Nobody will await this promise, so its rejection must not end the process.
    step.value.catch(() => undefined);
    // Thrown into the task, so that the error gets the place of the call that waited.
    step = task.throw(new TerraceError('template', 'This call has to wait for a result, which is not possible here.'));
  }
  return step.value;
}

export async function runAsync<T>(task: Task<T>, budget = new Budget()): Promise<T> {
  let step = charging(budget, () => task.next());
  while (!step.done) {
    step = await step.value.then(
      (value) => charging(budget, () => task.next(value)),
      (error: unknown) => charging(budget, () => task.throw(error)),
    );
  }
  return step.value;
}
