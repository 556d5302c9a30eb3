import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { TerraceError } from '../transforms/diagnostics/error.js';
import { differsFromLock } from '../transforms/packages/deploy.js';
import type { ProjectOptions } from '../transforms/project/settings/options.js';
import { PACKAGE_ROOT } from './stack-paths.js';

/** Installs what the project lacks of its lock. A stack is defined without waiting, so another process downloads. */
export function installAtSynth(options: ProjectOptions, warn: (message: string) => void): void {
  const onEvent = ({ level, message }: { level: string; message: string }): void => {
    if (level === 'warn') warn(message);
  };
  if (!differsFromLock({ ...options, onEvent })) return;
  const args = [path.join(PACKAGE_ROOT, 'dist/cli/main.js'), 'deps', '--frozen', '--project-dir=.'];
  const env = { ...options.env, TERRACE_VARS: options.vars };
  const { status, stderr, error } = spawnSync(process.execPath, args, {
    cwd: options.projectDir,
    env,
    encoding: 'utf8',
  });
  if (status === 0) return;
  const cause = error?.message ?? stderr.replace(/^Error: /, '').trim();
  throw new TerraceError('project', `The project's packages cannot be installed.\n${cause}`);
}
