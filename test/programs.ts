import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';

interface Options {
  cwd: string;
  env?: Record<string, string | undefined>;
}

/** Runs a program to its end. `output` is both streams together, without colours. */
export function runProgram(program: string, args: string[], { cwd, env }: Options) {
  return new Promise<{ code: number | null; stdout: string; output: string }>((resolve, reject) => {
    const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
    let stdout = '';
    let output = '';
    child.stdout.setEncoding('utf8').on('data', (text) => ((stdout += text), (output += text)));
    child.stderr.setEncoding('utf8').on('data', (text) => (output += text));
    child
      .on('error', reject)
      .on('close', (code) => resolve({ code, stdout, output: stripVTControlCharacters(output) }));
  });
}

/** The same, for a step that must succeed. */
export async function mustRun(program: string, args: string[], options: Options) {
  const result = await runProgram(program, args, options);
  if (result.code !== 0) throw new Error(`${program} ${args.join(' ')} exited with ${result.code}:\n${result.output}`);
  return result;
}
