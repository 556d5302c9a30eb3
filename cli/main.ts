#!/usr/bin/env node
import { runCli } from './program.js';

// A reader that has seen enough, such as `head`, must not stop a build halfway.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

/** A launcher such as npx passes on the signal that this process has had from the terminal already. */
const ECHO_MILLISECONDS = 500;

function onInterrupt(listener: () => void): () => void {
  let first: number | undefined;
  const stop = (): void => void process.off('SIGINT', handle).off('SIGTERM', handle);
  function handle(signal: NodeJS.Signals): void {
    if (first === undefined) listener();
    first ??= performance.now();
    if (performance.now() - first < ECHO_MILLISECONDS) return;
    stop();
    process.kill(process.pid, signal);
  }
  process.on('SIGINT', handle).on('SIGTERM', handle);
  return stop;
}

const { stdout, stderr, env } = process;
const shell = {
  stdout,
  stderr,
  env,
  cwd: process.cwd(),
  onInterrupt,
  // Opened only by a command that asks a question.
  get stdin() {
    return process.stdin;
  },
};
void runCli(process.argv.slice(2), shell).then((code) => {
  process.exitCode = code;
});
