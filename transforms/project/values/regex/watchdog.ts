import { createContext, Script, type Context } from 'node:vm';
import { failLimit, repr, spend, substring } from '../../../jinja/index.js';

const MAX_SECONDS = 2;
const WATCHDOG_STEPS = 200;

let runner: { readonly script: Script; readonly context: Context } | undefined;

/** Nothing can count the steps of V8's matcher, so a search that could backtrack without end runs against a clock. */
export function watched<T>(pattern: string, search: () => T): T {
  spend(WATCHDOG_STEPS);
  const { script, context } = (runner ??= { script: new Script('search()'), context: createContext() });
  context.search = search;
  try {
    return script.runInContext(context, { timeout: MAX_SECONDS * 1000 }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return failLimit(
      `The regular expression ${substring(repr(pattern), 0, 200)} searches for more than ${MAX_SECONDS} seconds, which is the limit.`,
      'Rewrite it so that a text can match in only one way: (a+)+ as a+, for example.',
    );
  } finally {
    context.search = undefined;
  }
}
