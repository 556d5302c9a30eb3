import type { RunEvent, StepInfo } from '../../transforms/run/events.js';
import type { Shell } from '../shell.js';
import { colorsFor, isTerminal, logText, plural } from './messages.js';
import { planSummary } from './plan-text.js';
import { duration, resultLine, stepTitle, summary } from './run-lines.js';
import { liveScreen, plainScreen } from './screen.js';

export interface Reporter {
  readonly report: (event: RunEvent) => void;
  close(): void;
}

/** Prints a line for each finished step and, on a terminal, keeps the running ones in view below them. */
export async function openReporter({ stdout, env }: Shell, quiet: boolean): Promise<Reporter> {
  const colors = colorsFor(stdout, env);
  const running = new Map<string, { step: StepInfo; since: number }>();
  let total = 0;
  let finished = 0;

  const activity = (): string[] =>
    [...running.values()].map(
      ({ step, since }) => `${stepTitle(step)} (${duration((performance.now() - since) / 1000)})`,
    );
  const screen = quiet
    ? plainScreen(stdout, () => [])
    : isTerminal(stdout, env)
      ? await liveScreen(stdout, activity)
      : plainScreen(stdout, activity);

  function report(event: RunEvent): void {
    const isWanted =
      event.type === 'log' ? event.level === 'info' : event.type === 'run-finished' && !event.result.success;
    if (quiet && !isWanted) return;
    switch (event.type) {
      case 'run-started':
        total = event.steps;
        screen.print(
          `Running ${event.project} on target ${event.target}: ${plural(total, 'step')}, ${plural(event.threads, 'thread')}.`,
        );
        break;
      case 'planned':
        total = event.steps;
        screen.print(planSummary(event.changes, event.unstaged, colors));
        break;
      case 'step-started':
        running.set(event.step.id, { step: event.step, since: performance.now() });
        break;
      case 'step-finished': {
        running.delete(event.result.id);
        const position = `${String(Math.min(++finished, total)).padStart(String(total).length)}/${total}`;
        screen.print(`${colors.dim(position)} ${resultLine(event.result, colors)}`);
        break;
      }
      case 'run-finished':
        screen.print(summary(event.result, colors));
        break;
      case 'log': {
        const text = logText(event, colors);
        if (text !== undefined) screen.print(text);
      }
    }
  }
  return { report, close: screen.close };
}
