import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../folders.js';
import { CASES } from './cases.js';

test('runaway input ends in a result or a located refusal, in 512 MiB', () => {
  const outfile = path.join(scratchFolder(), 'capped.cjs');
  buildSync({ entryPoints: [path.join(import.meta.dirname, 'capped.ts')], bundle: true, platform: 'node', outfile });
  const { stdout, stderr } = spawnSync(process.execPath, ['--max-old-space-size=512', outfile], {
    encoding: 'utf8',
    timeout: 110_000,
  });
  const outcomes = stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line) as [string, string]] : []));
  const expected = Object.entries(CASES).map(([name, { gives }]) => [name, expect.stringContaining(gives)]);
  expect(outcomes, stderr).toEqual(expected);
});
