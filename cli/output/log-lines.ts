import type { Shell } from '../shell.js';
import { logsToStderr } from './messages.js';

/** For commands whose only output is what they did. */
export function logsToStdout({ stdout, env, cwd }: Shell): ReturnType<typeof logsToStderr> {
  return logsToStderr({ stdout, stderr: stdout, env, cwd });
}
