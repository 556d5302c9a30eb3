import { readFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test, vi } from 'vitest';
import { openReporter } from '../../cli/output/reporter.js';
import { capture, dbtProject, terrace } from '../dbt-project.js';

const FILES = {
  'seeds/people.csv': 'id,name\n1,Ann\n2,\n',
  'models/names.sql': "select id, name from {{ ref('people') }}",
  'tests/named.sql': "{{ config(severity=var('severity', 'warn')) }} from {{ ref('names') }} where name is null",
};
const timeless = (text: string) => text.replace(/\d+\.\d\ds/g, '0s');

test('build prints a plain line for each step, then problems and counts', async () => {
  const { code, stdout } = await dbtProject(FILES).terrace('build', '--vars', 'severity: error');
  expect(code).toBe(1);
  expect(timeless(stdout)).toMatchInlineSnapshot(`
    "Running shop on target dev: 3 steps, 4 threads.
    1/3 built seed        main.people (2 rows, 0s)
    2/3 built view        main.names (0s)
    3/3 FAIL  test        named (1 failing row, 0s)

    FAIL named (tests/named.sql)
    Found 1 failing row; the test is set to fail if != 0.
      at tests/named.sql:1:1
      1 | {{ config(severity=var('severity', 'warn')) }} from {{ ref('names') }} where name is null
        | ^
    To see them, run target/compiled/shop/tests/named.sql, or 'terrace show --select named' with this run's project, target and vars.
    | id | name |
    | -- | ---- |
    | 2  | null |

    Failed in 0s: 2 built, 0 passed, 0 warned, 1 failed, 0 skipped.
    "
  `);
});

test('seed, run and test each do their own part', async () => {
  const project = dbtProject(FILES);
  for (const [command, line] of [
    ['seed', '1/1 built seed'],
    ['run', '1/1 built view'],
    ['test', '1/1 WARN  test'],
    ['apply', '3/3 WARN  test'],
  ] as const) {
    expect(await project.terrace(command)).toMatchObject({ code: 0, stdout: expect.stringContaining(line) });
  }
});

test('compile writes SQL where dbt does, and prints what is named', async () => {
  const project = dbtProject(FILES);
  const sql = 'select id, name from "shop"."main"."people"';
  expect((await project.terrace('compile', '-s', 'names')).stdout).toBe(`${sql}\n`);
  expect(readFileSync(path.join(project.folder, 'target/compiled/shop/models/names.sql'), 'utf8')).toBe(sql);
});

test('show prints a table or JSON', async () => {
  const project = dbtProject(FILES);
  await project.build();
  expect((await project.terrace('show', '-s', 'names', '--limit', '1')).stdout).toBe(
    '| id | name |\n| -- | ---- |\n|  1 | Ann  |\n',
  );
  const inline = "select 9007199254740993 as n, 1.50 as d, 'a\"' as t, null as z;";
  expect((await project.terrace('show', '--inline', inline, '--output', 'json')).stdout).toBe(
    '{"show": [{"n": 9007199254740993, "d": 1.50, "t": "a\\"", "z": null}]}\n',
  );
});

test('the project is found from a folder inside it', async () => {
  const cwd = path.join(dbtProject(FILES).folder, 'models');
  expect((await terrace(['ls', '--resource-type', 'model'], { cwd })).stdout).toBe('shop.names\n');
});

test.each(['build', 'run', 'test', 'seed', 'compile', 'ls', 'show', 'apply'])('%s --help', async (command) => {
  const { code, stdout } = await terrace([command, '--help']);
  expect(code).toBe(0);
  for (const part of ['--select', 'Selectors:', `Examples:`, `\n  terrace ${command}`]) expect(stdout).toContain(part);
});

test.each([
  ['biuld', 'Did you mean build?'],
  ['build --selct a', 'Did you mean --select?'],
  ['build --threads 0', 'at least 1'],
  ['build --vars [1]', '--vars must be a mapping'],
  ['build --target prod', "no target named 'prod'"],
  ['build -s stat:modified', "no method 'stat'"],
  ['show', 'nothing to show'],
])('terrace %s exits with 2', async (line, cause) => {
  const { code, stderr } = await dbtProject(FILES).terrace(...line.split(' '));
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test.each([
  [true, 100, /. table +main.slow \(/],
  [false, 15_000, /Still running: table +main.slow \(/],
])('a running step is shown (terminal: %s)', async (isTTY, milliseconds, shown) => {
  const stdout = capture(isTTY);
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const reporter = await openReporter({ stdout, stderr: stdout, env: {}, cwd: '.' });
  const step = { id: 'slow', name: 'slow', action: 'table', relation: 'main.slow', file: 'slow.sql' } as const;
  reporter.report({ type: 'step-started', step });
  vi.advanceTimersByTime(milliseconds);
  reporter.report({ type: 'step-finished', result: { ...step, status: 'success', seconds: 1 } });
  reporter.close();
  vi.useRealTimers();
  expect(stdout.text()).toMatch(shown);
  expect(stdout.text() !== stripVTControlCharacters(stdout.text())).toBe(isTTY);
});
