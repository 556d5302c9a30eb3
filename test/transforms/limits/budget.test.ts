import { expect, test } from 'vitest';
import { Budget, LIMITS, runAsync, runSync, scaleLimits, fn, taskFn, wait } from '../../../transforms/jinja/index.js';
import { dbtProject } from '../../dbt-project.js';
import { compile, globalsOf, render } from '../jinja/rendering.js';

const globals = globalsOf({
  pause: taskFn('pause', [], () => wait(Promise.resolve(''))),
  read_much: fn('read_much', [], () => (scaleLimits(100), '')),
});
const loop = (passes: number) => `{% for i in range(${passes}) %}{{ pause() }}{% endfor %}done`;
const within = (steps: number) => new Budget({ ...LIMITS, steps });

test('renders that interleave each spend their own steps, as many as when alone', async () => {
  const alone = new Budget();
  await runAsync(compile(loop(50)).render(globals), alone);
  const texts = [loop(50), loop(51), `{{ read_much() }}${loop(500)}`, loop(500), loop(50)];
  const results = await Promise.allSettled(
    texts.map((text) => runAsync(compile(text).render(globals), within(alone.steps))),
  );
  expect(results.map(({ status }) => status === 'fulfilled')).toEqual([true, false, true, false, true]);
});

test('a loop that ends early pays only for the passes that it made', () => {
  const text = '{% for i in range(99) %}{% for j in range(99999) %}{% break %}{% endfor %}{% endfor %}done';
  expect(runSync(compile(text).render(globals), within(2000))).toBe('done');
});

test('a long loop knows its place and its neighbours, though it lets old items go', () => {
  const body = '{% if loop.index0 != i or (i and loop.previtem != i - 1) %}wrong{% endif %}';
  const end = '{{ loop.length if i == 200 }}{{ loop.revindex if loop.last }}';
  expect(render(`{% for i in range(300)|map('int') %}${body}${end}{% endfor %}`)).toBe('3001');
});

test('a large value that is stored many times counts once', () => {
  const text = '{% set a = range(9999)|list %}{% for i in range(9999) %}{% set d = {"a": a} %}{% endfor %}done';
  expect(render(text)).toBe('done');
});

const LONG = "{{ ('x' * 30000000)|length }}";
const tables = Array.from({ length: 300 }, (_, index) => `{name: t${index}}`);

test.each([
  ['neither', LONG, /more than 20,000,000 characters[^]*at macros\/m.sql:1:/],
  ['a large graph', `{% do graph.nodes %}${LONG}`, /^done/],
  ['a large result', `{% do run_query('select ${'1, '.repeat(50)} from range(2001)').rows %}${LONG}`, /^done/],
])('the limits of a render that reads %s', async (_, body, outcome) => {
  const { stdout, stderr } = await dbtProject({
    'models/s.yml': `sources: [{name: raw, tables: [${tables.join()}]}]`,
    'macros/m.sql': `{% macro m() %}${body}{{ print('done') }}{% endmacro %}`,
  }).terrace('run-operation', 'm', '--quiet');
  expect(stdout + stderr).toMatch(outcome);
});

test.each([
  ['contains itself', '{% do a.append(a) %}'],
  ['shares its parts', '{% for i in range(60) %}{% do a.append([a[-1], a[-1]]) %}{% endfor %}'],
])('a config that %s is refused where it is given', async (_, making) => {
  const model = `{% set a = [1] %}${making}\n{{ config(meta={'a': a}) }} select 1`;
  const { output } = await dbtProject({ 'models/a.sql': model }).terrace('parse');
  expect(output).toMatch(/too large to keep[^]*models\/a.sql:2:4/);
});
