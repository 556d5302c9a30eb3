import path from 'node:path';
import { ROOT } from '../../folders.js';
import { runProgram } from '../../programs.js';

export function compat(args: string[], env: Record<string, string> = {}) {
  return runProgram(process.execPath, [path.join(ROOT, 'scripts/compat/main.mjs'), ...args], { cwd: ROOT, env });
}
