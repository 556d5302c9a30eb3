import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { ROOT, scratchFolder } from '../../folders.js';
import { mustRun } from '../../programs.js';

/** npm takes packages from the cache that installing this checkout filled, and forgets the `npm run` around the test. */
export const NPM_ENV = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) =>
      /^(npm_(?!config_(cache|registry))|INIT_CWD)/.test(name) ? [[name, undefined]] : [],
    ),
  ),
  npm_config_offline: 'true',
};

/** A new repository with this checkout's files as they are now, and nothing installed. */
export async function freshClone() {
  const cwd = scratchFolder();
  const { stdout } = await mustRun('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
  });
  for (const file of stdout.split('\0').filter((name) => name && existsSync(path.join(ROOT, name)))) {
    cpSync(path.join(ROOT, file), path.join(cwd, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Copy']])
    await mustRun('git', args, { cwd });
  return cwd;
}
