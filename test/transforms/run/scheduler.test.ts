import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { schedule } from '../../../transforms/run/scheduler.js';

const graphs = fc
  .array(fc.record({ parents: fc.array(fc.nat(), { maxLength: 3 }), fails: fc.nat(5), ticks: fc.nat(3) }), {
    maxLength: 25,
  })
  .map((jobs) =>
    jobs.map(({ parents, fails, ticks }, index) => ({
      id: String(index),
      after: index === 0 ? [] : [...new Set(parents.map((parent) => String(parent % index)))],
      fails: fails === 0,
      ticks,
    })),
  );

test('each job runs once, after its parents and within the limit, unless an ancestor failed', async () => {
  const property = fc.asyncProperty(graphs, fc.integer({ min: 1, max: 5 }), async (jobs, limit) => {
    const outcomes = new Map<string, string>();
    let running = 0;
    await schedule(jobs, limit, {
      async run({ id, after, fails, ticks }) {
        expect(++running).toBeLessThanOrEqual(limit);
        expect(after.map((parent) => outcomes.get(parent))).toEqual(after.map(() => 'ran'));
        for (let i = 0; i < ticks; i++) await tick();
        running--;
        expect(outcomes.has(id)).toBe(false);
        outcomes.set(id, fails ? 'failed' : 'ran');
        return !fails;
      },
      skip({ id }, cause) {
        expect([outcomes.has(id), cause.fails]).toEqual([false, true]);
        outcomes.set(id, 'skipped');
      },
    });
    for (const { id, after, fails } of jobs) {
      const blocked = after.some((parent) => outcomes.get(parent) !== 'ran');
      expect(outcomes.get(id)).toBe(blocked ? 'skipped' : fails ? 'failed' : 'ran');
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a slow job does not hold up the others', async () => {
  const order: string[] = [];
  let release = () => {};
  const slow = new Promise<void>((resolve) => (release = resolve));
  const jobs = [
    { id: 'slow', after: [] },
    { id: 'quick', after: [] },
    { id: 'next', after: ['quick'] },
  ];
  await schedule(jobs, 2, {
    async run({ id }) {
      if (id === 'slow') await slow;
      order.push(id);
      if (id === 'next') release();
      return true;
    },
    skip() {},
  });
  expect(order).toEqual(['quick', 'next', 'slow']);
});

test('a worker that throws lets running jobs end and starts no more', async () => {
  const ended: string[] = [];
  const jobs = ['throws', 'running', 'waiting'].map((id) => ({ id, after: [] }));
  const run = async ({ id }: { id: string }) => {
    if (id === 'throws') throw new Error('bug');
    await tick();
    return ended.push(id) > 0;
  };
  await expect(schedule(jobs, 2, { run, skip() {} })).rejects.toThrow('bug');
  expect(ended).toEqual(['running']);
});
