import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { RunEvent } from '../../../transforms/index.js';
import { ROOT } from '../../folders.js';
import { runProgram } from '../../programs.js';
import { applying, incremental, interceptStatements, table } from './applying.js';

const ENDLESS = table('select max(hash(range)) from range(1000000000000)');
const started = (name: string, act: () => void) => (event: RunEvent) => {
  if (event.type === 'step-started' && event.step.name === name) act();
};

test('a second apply is refused with the holder and the expiry, or waits its turn', async () => {
  const project = applying({ 'models/m.sql': incremental('select 1 as n') });
  let release: () => void = () => undefined;
  const isBuilding = new Promise<void>((resolve) =>
    interceptStatements((sql) =>
      sql.includes('select 1 as n\n') ? (resolve(), new Promise<void>((go) => (release = go))) : undefined,
    ),
  );
  const first = project.apply();
  await isBuilding;
  const refused = await project.terrace('apply', '--lock-timeout', '0');
  expect(refused.code).toBe(2);
  expect(refused.stderr).toMatch(new RegExp(`holds the lease .*@.*, process ${process.pid}, since .*, until 2\\d{3}-`));
  const waiting = project.apply({ lockTimeoutSeconds: 60 });
  release();
  expect([await first, await waiting]).toEqual([['m'], []]);
  expect(await project.query('from m')).toEqual([[1]]);
});

test('of applies that start together on a new warehouse, one builds', async () => {
  const project = applying({ 'models/m.sql': incremental('select 1 as n') });
  expect((await Promise.all([1, 2, 3, 4].map(() => project.apply()))).flat()).toEqual(['m']);
});

test('a lease that has run out is taken over', async () => {
  const project = applying({ 'models/m.sql': 'select 1' });
  await project.apply();
  await project.query("update main__terrace.lease set id = 'other', holder = 'someone', expires = epoch(now()) + 60");
  await expect(project.apply({ lockTimeoutSeconds: 0 })).rejects.toThrow('someone');
  await project.query('update main__terrace.lease set expires = epoch(now()) - 1');
  expect(await project.apply({ lockTimeoutSeconds: 0 })).toEqual([]);
});

test('an apply that has lost its lease publishes nothing, and leaves the lease to its holder', async () => {
  const project = applying({
    'models/m.sql': table('select 1', `pre_hook="update main__terrace.lease set id = 'other'"`),
  });
  await expect(project.apply()).rejects.toThrow('another apply took it');
  expect(await project.contents()).toEqual({ relations: {}, scratch: [] });
  expect(await project.query('select id from main__terrace.lease')).toEqual([['other']]);
});

test('a ledger from a newer release is refused, and left as it is', async () => {
  const project = applying({ 'models/m.sql': 'select 1' });
  await project.apply();
  await project.query(
    "update main__terrace.ledger set body = '2' where kind = 'format'; drop table main__terrace.lease",
  );
  const ledger = await project.query('from main__terrace.ledger');
  for (const command of ['plan', 'apply'])
    expect(await project.terrace(command)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/format 2, from a newer release[^]*Upgrade/),
    });
  expect((await project.terrace('build')).stdout).toContain('newer release');
  expect(await project.query('from main__terrace.ledger')).toEqual(ledger);
  expect(await project.query("from duckdb_tables() where table_name = 'lease'")).toEqual([]);
});

test('a damaged ledger gets an error with a way out', async () => {
  const project = applying({ 'models/m.sql': 'select 1' });
  await project.apply();
  await project.query("update main__terrace.ledger set body = '{' where kind = 'entry'");
  expect((await project.terrace('apply')).stderr).toMatch(/cannot be read[^]*Restore it, or drop it/);
});

test.each(['apply', 'build'] as const)('a signal cancels the queries of %s', async (command) => {
  const project = applying({ 'models/slow.sql': ENDLESS, 'models/after.sql': "from {{ ref('slow') }}" });
  const stop = new AbortController();
  const result = await project.run({
    command,
    signal: stop.signal,
    onEvent: started('slow', () => setTimeout(() => stop.abort(), 50)),
  });
  expect(result).toMatchObject({
    success: false,
    interrupted: true,
    results: [{ status: 'skipped' }, { message: 'interrupted' }],
  });
  expect(await project.contents()).toEqual({ relations: {}, scratch: [] });
});

test('Ctrl-C publishes nothing, clears the stage and gives the lease back', async () => {
  const project = applying({
    'models/quick.sql': table('select 1'),
    'models/slow.sql': `${ENDLESS}, {{ ref('quick') }}`,
  });
  const child = spawn('node', [path.join(ROOT, 'dist/cli/main.js'), 'apply'], { cwd: project.folder });
  let output = '';
  child.stdout.on('data', (text) => {
    output += text;
    if (String(text).includes('main.quick')) child.kill('SIGINT');
  });
  expect(await once(child, 'close')).toEqual([2, null]);
  expect(output).toMatch(/Nothing was published.\nInterrupted in/);
  expect(await project.contents()).toEqual({ relations: {}, scratch: [] });
  expect(await project.query('select id from main__terrace.lease')).toEqual([['']]);
});

test('the lease is renewed during a long query, and an apply that finds it taken stops', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const project = applying({ 'models/slow.sql': ENDLESS });
  let renewals = 0;
  interceptStatements(async (sql, session) => {
    if (sql.includes('max(hash')) vi.advanceTimersByTime(60_000);
    if (!/lease" set expires/.test(sql)) return;
    if (++renewals === 1) setTimeout(() => vi.advanceTimersByTime(60_000), 100);
    else await session.query("update main__terrace.lease set id = 'other'");
  });
  await expect(project.apply()).rejects.toThrow('another apply took it');
  expect(renewals).toBe(2);
});

test('an apply waits for another process to close the file, if it may', async () => {
  const project = applying({ 'models/m.sql': 'select 1' });
  const other = await DuckDBInstance.create(path.join(project.folder, 'shop.duckdb'));
  const apply = (...flags: string[]) =>
    runProgram('node', [path.join(ROOT, 'dist/cli/main.js'), 'apply', ...flags], { cwd: project.folder });
  const waiting = apply('--lock-timeout', '100');
  expect(await apply('--lock-timeout', '1')).toMatchObject({ code: 2, output: expect.stringContaining('one program') });
  other.closeSync();
  expect((await waiting).code).toBe(0);
});
