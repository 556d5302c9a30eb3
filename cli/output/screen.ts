import type { Stream } from '../shell.js';

/** Where a run's lines go. */
export interface Screen {
  readonly print: (text: string) => void;
  readonly close: () => void;
}

/** One line for each step that is running now. */
type Activity = () => string[];

const QUIET_MILLISECONDS = 15_000;
const FRAME_MILLISECONDS = 80;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const MOST_LIVE_LINES = 12;

/** For logs. After a long silence it says what the run is waiting for. */
export function plainScreen(stream: Stream, activity: Activity): Screen {
  const timer = setInterval(() => {
    for (const line of activity()) stream.write(`Still running: ${line}\n`);
  }, QUIET_MILLISECONDS);
  return {
    print(text): void {
      timer.refresh();
      stream.write(`${text}\n`);
    },
    close(): void {
      clearInterval(timer);
    },
  };
}

export async function liveScreen(stream: Stream, activity: Activity): Promise<Screen> {
  const { createLogUpdate } = await import('log-update');
  const live = createLogUpdate(stream, { showCursor: true });
  let frame = 0;
  const timer = setInterval(() => {
    const spinner = SPINNER.charAt(frame++ % SPINNER.length);
    const lines = activity().slice(0, MOST_LIVE_LINES);
    if (lines.length > 0) live(lines.map((line) => `${spinner} ${line}`).join('\n'));
    else live.clear();
  }, FRAME_MILLISECONDS);
  return {
    print(text): void {
      live.clear();
      stream.write(`${text}\n`);
    },
    close(): void {
      clearInterval(timer);
      live.clear();
    },
  };
}
