import { expect, test } from 'vitest';
import { dbtProject, PROJECT_YML } from '../../dbt-project.js';

const FILES = {
  'seeds/people.csv': 'id\n1\n',
  'models/staging/stg_people.sql': "from {{ ref('people') }}",
  'models/staging/stg_orders.sql': "{{ config(tags='nightly') }} from {{ source('raw', 'sales') }}",
  'models/marts/orders.sql':
    "{{ config(tags='nightly', materialized='table') }} from {{ ref('stg_orders') }}, {{ ref('stg_people') }}",
  'models/marts/report.sql': "from {{ ref('orders') }}",
  'models/s.yml': 'sources: [{name: raw, tables: [{name: sales}]}]',
  'tests/balanced.sql': "from {{ ref('report') }}",
};

test.each([
  ['-s orders', 'orders'],
  ['-s report', 'balanced report'],
  ['-s +orders', 'orders people raw.sales stg_orders stg_people'],
  ['-s 1+orders', 'orders stg_orders stg_people'],
  ['-s people+1', 'people stg_people'],
  ['-s @stg_people', 'balanced orders people raw.sales report stg_orders stg_people'],
  ['-s tag:nightly,config.materialized:view', 'stg_orders'],
  ['-s source:raw+1 people', 'people raw.sales stg_orders'],
  ['-s models/staging', 'stg_orders stg_people'],
  ['-s stg_*', 'stg_orders stg_people'],
  ['-s marts --exclude report', 'orders'],
  ['-s orders.sql test_type:singular', 'balanced orders'],
  ['--resource-type seed source', 'people raw.sales'],
])('ls %s', async (flags, names) => {
  const { stdout } = await dbtProject(FILES).terrace('ls', '--output', 'name', ...flags.split(' '));
  expect(stdout.trim().split('\n').sort().join(' ')).toBe(names);
});

const TESTED = {
  'models/a.sql': 'select 1 as id',
  'models/b.sql': "from {{ ref('a') }}",
  'models/c.sql': 'select 1 as id',
  'tests/of_b.sql': "from {{ ref('b') }}",
  'tests/of_ab.sql': "from {{ ref('a') }}, {{ ref('b') }}",
  'tests/of_bc.sql': "from {{ ref('b') }}, {{ ref('c') }}",
  'functions/twice.sql': 'n * 2',
};

async function names(files: Record<string, string>, flags: string, env = {}) {
  const { stdout, stderr, code } = await dbtProject({ ...TESTED, ...files }, env).terrace(
    'ls',
    '--output',
    'name',
    ...flags.split(' ').filter(Boolean),
  );
  return code === 0 ? stdout.trim().split('\n').join(' ') : stderr;
}

test.each([
  ['-s b', 'b of_ab of_b of_bc'],
  ['-s b --indirect-selection buildable', 'b of_ab of_b'],
  ['-s b --indirect-selection cautious', 'b of_b'],
  ['-s b c --indirect-selection cautious', 'b c of_b of_bc'],
  ['-s b --indirect-selection empty', 'b'],
  ['--models b', 'b'],
  ['-s function:tw*', 'twice'],
  ['--exclude-resource-type model test', 'twice'],
])('ls %s', async (flags, expected) => {
  expect(await names({}, flags)).toBe(expected);
});

test("the indirect mode comes from the flag, then the variable, then the project's flag", async () => {
  const files = { 'dbt_project.yml': `${PROJECT_YML}flags: {indirect_selection: empty}` };
  const env = { DBT_INDIRECT_SELECTION: 'cautious' };
  expect(await names(files, '-s b')).toBe('b');
  expect(await names(files, '-s b', env)).toBe('b of_b');
  expect(await names(files, '-s b --indirect-selection buildable', env)).toBe('b of_ab of_b');
});

test('the default selector holds until anything is selected or excluded', async () => {
  const files = { 'selectors.yml': `selectors: [{name: d, default: true, definition: "{{ var('only') }}"}]` };
  const vars = '--vars {"only":"a"} --resource-type model';
  expect(await names(files, vars)).toBe('a');
  expect(await names(files, `${vars} --exclude a`)).toBe('b c');
});

test.each([
  ['[{name: x, definition: a}]', '--selector y', "There is no selector named 'y'"],
  ['[{name: x, definition: {method: selector, value: x}}]', '--selector x', 'defined by itself, through x -> x'],
  ['[{name: x, definition: {method: tags, value: a}}]', '--selector x', /selectors.yml:1:[^]*Did you mean 'tag'/],
  ['[{name: x, definition: {method: tag, valeu: a}}]', '', "Did you mean 'value'"],
  ['[{name: x, definition: {union: [a], exclude: [b]}}]', '', "'exclude' cannot stand beside 'union'"],
  ['[{name: x, default: true, definition: a}, {name: y, default: true, definition: b}]', '', 'Two selectors'],
  ['[]', '--resource-type modle', "Did you mean 'model'"],
  ['[]', '-s state:modified', 'Give --state'],
  ['[]', '-s result:error --state nowhere', 'There is no run_results.json'],
])('selectors %s with %j are refused', async (selectors, flags, message) => {
  expect(await names({ 'selectors.yml': `selectors: ${selectors}` }, flags)).toMatch(message);
});

test('a selector that matches nothing suggests a name', async () => {
  const { code, output } = await dbtProject(FILES).terrace('build', '-s', 'order+');
  expect([code, output]).toEqual([0, expect.stringContaining("'order+' matches nothing. Did you mean 'orders'?")]);
});

test('order holds through a model that is not selected', async () => {
  const project = dbtProject({
    'models/a.sql': "{{ config(materialized='table') }} select {{ var('n') }} as n",
    'models/b.sql': "from {{ ref('a') }}",
    'models/c.sql': "{{ config(materialized='table') }} from {{ ref('b') }}",
  });
  await project.build({ vars: 'n: 1' });
  await project.build({ vars: 'n: 2', select: ['c', 'a'] });
  expect(await project.query('from c')).toEqual([[2]]);
});
