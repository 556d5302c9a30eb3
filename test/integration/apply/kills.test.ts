import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../folders.js';
import { runProgram } from '../../programs.js';
import { faultyShop } from '../../transforms/apply/faulty-shop.js';

const COMMAND = [
  '--require',
  path.join(import.meta.dirname, 'die-at.cjs'),
  path.join(ROOT, 'dist/cli/main.js'),
  'apply',
];

test.each([
  ['in one transaction', 'warehouse', 40, 0],
  ['by journal, to two databases', 'relation', 20, 0.5],
] as const)('an apply that publishes %s is killed', async (_mode, whole, kills, from) => {
  const shop = await faultyShop(whole === 'relation');
  const run = (point?: number) => runProgram('node', COMMAND, { cwd: shop.folder, env: { DIE_AT: String(point) } });
  await run();
  const statements = Number(readFileSync(path.join(shop.folder, 'statements.txt'), 'utf8'));
  const outcomes = new Set<boolean>();
  for (let kill = 0; kill < kills; kill++) {
    shop.reset();
    const point = Math.floor((statements - 1) * (from + ((1 - from) * kill) / (kills - 1)));
    expect((await run(point)).code).toBeNull();
    outcomes.add(await shop.check(`statement ${point}`, whole));
  }
  expect(statements * (1 - from)).toBeGreaterThan(kills);
  expect(outcomes).toEqual(new Set([true, false]));
});
